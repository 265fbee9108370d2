#pragma once

#include <Eigen/SparseCore>

namespace parareal {

using SparseMatrix = Eigen::SparseMatrix<double>;

/// Symmetric to rounding: each entry is compared on the scale of itself and of its two diagonal entries.
[[nodiscard]] bool is_symmetric(const SparseMatrix& matrix);

} // namespace parareal
