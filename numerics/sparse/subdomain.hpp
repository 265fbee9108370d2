// One rank's share of a sparse system's unknowns.
#pragma once

#include "numerics/sparse/matrix.hpp"

#include <span>

namespace parareal {

/// A rank numbers its own unknowns first, and then its ghosts: those of other ranks that its equations use.
/// The distributed numbering takes the ranks' own unknowns one rank after another.
struct Subdomain {
  /// `owners` has each unknown's rank. The pattern is symmetric.
  Subdomain(const SparseMatrix& pattern, std::span<const int> owners, int rank);

  /// The rank's equations of a symmetric matrix, as one column each, with a row for every unknown and ghost.
  [[nodiscard]] SparseMatrix equations_of(const SparseMatrix& matrix) const;
  /// The rows of the rank's own unknowns.
  [[nodiscard]] SparseMatrix rows_of(const SparseMatrix& matrix) const;
  [[nodiscard]] std::vector<double> own_of(const std::vector<double>& values) const;

  std::size_t owned = 0;
  std::vector<std::uint32_t> unknowns; ///< each one's number in the whole system
  std::vector<int> local;              ///< the reverse of that, or −1
  std::size_t first = 0;               ///< these two in the distributed numbering
  std::vector<std::size_t> ghosts;
};

} // namespace parareal
