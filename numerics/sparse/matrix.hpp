// The sparse matrix type of the numerical code, and small helpers for matrices and vectors.
#pragma once

#include <Eigen/SparseCore>
#include <cstdint>
#include <vector>

namespace parareal {

/// A sparse matrix of doubles, stored column by column with 32-bit indices.
using SparseMatrix = Eigen::SparseMatrix<double>;

/// Wraps a std::vector as a writable Eigen vector, without copying, so that Eigen's arithmetic works on it.
[[nodiscard]] inline auto view(std::vector<double>& values) {
  return Eigen::VectorXd::Map(values.data(), std::ssize(values));
}
/// Wraps a std::vector as a read-only Eigen vector, without copying, so that Eigen's arithmetic works on it.
[[nodiscard]] inline auto view(const std::vector<double>& values) {
  return Eigen::VectorXd::Map(values.data(), std::ssize(values));
}

/// A copy of a compressed sparse matrix's index arrays in 64 bits. SuiteSparse's routines for such indices can make
/// factors of any size.
struct WideIndices {
  /// Copies the indices of a matrix, which must be in compressed form.
  explicit WideIndices(const SparseMatrix& matrix);
  std::vector<std::int64_t> starts; ///< The offset of each column's first entry, and then the number of entries.
  std::vector<std::int64_t> rows;   ///< Each entry's row, and one spare element so that `data()` is never null.
};

/// Returns whether the matrix is symmetric up to rounding. The difference between aᵢⱼ and aⱼᵢ is measured against the
/// larger of |aᵢⱼ| and √|aᵢᵢ aⱼⱼ|.
[[nodiscard]] bool is_symmetric(const SparseMatrix& matrix);

/// Factors for the rows and the columns of a matrix that bring the sum of absolute values near 1 in each. They are
/// powers of two. The scaled matrix hardly depends on the units of the equations and the unknowns.
struct Scaling {
  Eigen::VectorXd rows;    ///< The factor by which each row is multiplied.
  Eigen::VectorXd columns; ///< The factor by which each column is multiplied.
};
/// Finds powers of two for the rows and columns that bring the sum of absolute values near 1 in each.
[[nodiscard]] Scaling equilibrate(const SparseMatrix& matrix);

} // namespace parareal
