#include "sparse/matrix.hpp"

namespace parareal {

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
