// One rank's share of the unknowns of a sparse system that is divided in space.
#pragma once

#include "numerics/sparse/matrix.hpp"

#include <span>

namespace parareal {

/// Describes one rank's share of a sparse system's unknowns, and translates between three numberings. The whole system
/// has its original one. The local numbering has the rank's own unknowns first, and then its ghosts: the unknowns of
/// other ranks that its equations use. The distributed numbering takes all ranks' own unknowns, one rank after another.
struct Subdomain {
  /// Finds the own unknowns and the ghosts of `rank`. `owners` gives the rank that owns each unknown, and `pattern` is
  /// a matrix with the system's sparsity pattern, which must be symmetric.
  Subdomain(const SparseMatrix& pattern, std::span<const int> owners, int rank);

  /// Extracts this rank's equations from a symmetric matrix of the whole system. The result has one column for each own
  /// unknown, and one row for each own unknown and each ghost, in the local numbering.
  [[nodiscard]] SparseMatrix equations_of(const SparseMatrix& matrix) const;
  /// Extracts the rows of this rank's own unknowns from a matrix of the whole system, and keeps all columns.
  [[nodiscard]] SparseMatrix rows_of(const SparseMatrix& matrix) const;
  /// Extracts the values of this rank's own unknowns from a vector of the whole system.
  [[nodiscard]] std::vector<double> own_of(const std::vector<double>& values) const;

  std::size_t owned = 0;               ///< The number of unknowns that this rank owns.
  std::vector<std::uint32_t> unknowns; ///< The index in the whole system of each own unknown, then of each ghost.
  /// For each unknown of the whole system, its local index, or −1 if this rank neither owns nor uses it.
  std::vector<int> local;
  /// The index of this rank's first own unknown when the unknowns are numbered one rank after another.
  std::size_t first = 0;
  /// The index of each ghost (an unknown of another rank that this one uses) when the unknowns are numbered one rank
  /// after another.
  std::vector<std::size_t> ghosts;
};

} // namespace parareal
