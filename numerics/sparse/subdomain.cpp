#include "numerics/sparse/subdomain.hpp"

#include <numeric>

namespace parareal {

Subdomain::Subdomain(const SparseMatrix& pattern, std::span<const int> owners, int rank) : local(owners.size(), -1) {
  for (std::uint32_t unknown = 0; unknown < owners.size(); ++unknown) {
    if (owners[unknown] == rank) {
      local[unknown] = static_cast<int>(owned++);
      unknowns.push_back(unknown);
    }
  }
  std::vector<bool> used(owners.size());
  for (const std::uint32_t unknown : unknowns) {
    for (SparseMatrix::InnerIterator entry(pattern, unknown); entry; ++entry) {
      used[static_cast<std::size_t>(entry.row())] = true;
    }
  }
  std::vector<std::size_t> next(static_cast<std::size_t>(std::max(rank, std::ranges::max(owners))) + 1);
  std::ranges::for_each(owners, [&](int owner) { ++next[static_cast<std::size_t>(owner)]; });
  std::exclusive_scan(next.begin(), next.end(), next.begin(), std::size_t{0});
  first = next[static_cast<std::size_t>(rank)];
  for (std::uint32_t unknown = 0; unknown < owners.size(); ++unknown) {
    const std::size_t number = next[static_cast<std::size_t>(owners[unknown])]++;
    if (used[unknown] && owners[unknown] != rank) {
      local[unknown] = static_cast<int>(unknowns.size());
      unknowns.push_back(unknown);
      ghosts.push_back(number);
    }
  }
}

SparseMatrix Subdomain::equations_of(const SparseMatrix& matrix) const {
  const auto own = std::span(unknowns).first(owned);
  SparseMatrix result(std::ssize(unknowns), std::ssize(own));
  result.reserve(std::transform_reduce(own.begin(), own.end(), Eigen::Index{0}, std::plus(),
                                       [&](std::uint32_t unknown) { return matrix.col(unknown).nonZeros(); }));
  for (Eigen::Index column = 0; column < result.cols(); ++column) {
    result.startVec(column);
    // Rows must be inserted in rising order. Own unknowns and ghosts each keep the order of the whole system.
    for (const bool ghost : {false, true}) {
      for (SparseMatrix::InnerIterator entry(matrix, own[static_cast<std::size_t>(column)]); entry; ++entry) {
        if (const int row = local[static_cast<std::size_t>(entry.row())]; ghost == (row >= result.cols())) {
          result.insertBack(row, column) = entry.value();
        }
      }
    }
  }
  result.finalize();
  return result;
}

SparseMatrix Subdomain::rows_of(const SparseMatrix& matrix) const {
  SparseMatrix result(static_cast<Eigen::Index>(owned), matrix.cols());
  for (Eigen::Index column = 0; column < matrix.cols(); ++column) {
    result.startVec(column);
    for (SparseMatrix::InnerIterator entry(matrix, column); entry; ++entry) {
      if (const int row = local[static_cast<std::size_t>(entry.row())]; row >= 0 && row < result.rows()) {
        result.insertBack(row, column) = entry.value();
      }
    }
  }
  result.finalize();
  return result;
}

std::vector<double> Subdomain::own_of(const std::vector<double>& values) const {
  std::vector<double> own(owned);
  std::ranges::transform(std::span(unknowns).first(owned), own.begin(),
                         [&](std::uint32_t unknown) { return values[unknown]; });
  return own;
}

} // namespace parareal
