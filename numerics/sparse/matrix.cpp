#include "numerics/sparse/matrix.hpp"
#include "numerics/mesh/disjoint_sets.hpp"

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
  DisjointSets coupled(static_cast<std::size_t>(matrix.rows()));
  std::vector<std::pair<std::size_t, std::size_t>> negligible;
  for (Eigen::Index column = 0; column < matrix.cols(); ++column) {
    for (SparseMatrix::InnerIterator entry(matrix, column); entry; ++entry) {
      const double mismatch = std::abs(entry.value() - matrix.coeff(column, entry.row()));
      const std::pair<std::size_t, std::size_t> unknowns(entry.row(), column);
      if (mismatch > 1e-14 * std::max(std::abs(entry.value()), scale[entry.row()] * scale[column])) {
        return false;
      }
      if (mismatch > 1e-8 * std::abs(entry.value())) {
        negligible.push_back(unknowns);
      } else if (entry.value() != 0) {
        coupled.join(unknowns.first, unknowns.second);
      }
    }
  }
  // A tiny unsymmetric entry is harmless only if a chain of symmetric entries links its two unknowns, which shows that
  // they have the same unit. Otherwise it may be a strong coupling between quantities of different scales.
  return std::ranges::all_of(
      negligible, [&](const auto& pair) { return coupled.set_of(pair.first) == coupled.set_of(pair.second); });
}

Scaling equilibrate(const SparseMatrix& matrix) {
  // This is Sinkhorn and Knopp's iteration, which normalises the rows and the columns in turn.
  const SparseMatrix sizes = matrix.cwiseAbs();
  const auto inverse = [](double sum) { return std::isnormal(sum) ? std::clamp(1 / sum, 1e-150, 1e150) : 1; };
  const Eigen::Index most_sweeps = std::max<Eigen::Index>(100, 10'000'000 / (100 + sizes.nonZeros()));
  Scaling scaling{Eigen::VectorXd::Ones(matrix.rows()), Eigen::VectorXd::Ones(matrix.cols())};
  for (Eigen::Index sweep = 0; sweep < most_sweeps; ++sweep) {
    const Eigen::VectorXd before = scaling.rows;
    scaling.rows = (sizes * scaling.columns).unaryExpr(inverse);
    scaling.columns = (sizes.transpose() * scaling.rows).unaryExpr(inverse);
    if (sweep > 0 && (scaling.rows.array() / before.array() - 1).abs().maxCoeff() < 0.01) {
      break;
    }
  }
  const auto power_of_two = [](double value) { return std::ldexp(1.0, std::ilogb(value)); };
  return {scaling.rows.unaryExpr(power_of_two), scaling.columns.unaryExpr(power_of_two)};
}

} // namespace parareal
