#include "numerics/sparse/matrix.hpp"

namespace parareal {

WideIndices::WideIndices(const SparseMatrix& matrix)
    : starts(matrix.outerIndexPtr(), matrix.outerIndexPtr() + matrix.cols() + 1),
      rows(static_cast<std::size_t>(matrix.nonZeros()) + 1) {
  std::copy_n(matrix.innerIndexPtr(), matrix.nonZeros(), rows.begin());
}

bool is_symmetric(const SparseMatrix& matrix) {
  if (matrix.rows() != matrix.cols()) {
    return false;
  }
  const Eigen::VectorXd scale = matrix.diagonal().cwiseAbs().cwiseSqrt();
  for (Eigen::Index column = 0; column < matrix.cols(); ++column) {
    for (SparseMatrix::InnerIterator entry(matrix, column); entry; ++entry) {
      const double size = std::max(std::abs(entry.value()), scale[entry.row()] * scale[column]);
      if (std::abs(entry.value() - matrix.coeff(column, entry.row())) > 1e-14 * size) {
        return false;
      }
    }
  }
  return true;
}

} // namespace parareal
