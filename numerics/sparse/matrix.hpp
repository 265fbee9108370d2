#pragma once

#include <Eigen/SparseCore>
#include <cstdint>
#include <vector>

namespace parareal {

using SparseMatrix = Eigen::SparseMatrix<double>;

/// The same numbers, for Eigen's arithmetic.
[[nodiscard]] inline auto view(std::vector<double>& values) {
  return Eigen::VectorXd::Map(values.data(), std::ssize(values));
}
[[nodiscard]] inline auto view(const std::vector<double>& values) {
  return Eigen::VectorXd::Map(values.data(), std::ssize(values));
}

/// A matrix's indices in 64 bits, with which SuiteSparse's factors can be of any size.
struct WideIndices {
  explicit WideIndices(const SparseMatrix& matrix);
  std::vector<std::int64_t> starts;
  std::vector<std::int64_t> rows; ///< with a spare one, so that its data is never null
};

/// Symmetric to rounding: each entry is compared on the scale of itself and of its two diagonal entries.
[[nodiscard]] bool is_symmetric(const SparseMatrix& matrix);

/// Powers of two that bring the sums of the entries' sizes near 1 in every row and column. The scaled matrix hardly
/// depends on the units of the equations and the unknowns.
struct Scaling {
  Eigen::VectorXd rows;
  Eigen::VectorXd columns;
};
[[nodiscard]] Scaling equilibrate(const SparseMatrix& matrix);

} // namespace parareal
