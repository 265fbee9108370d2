// Distributed sparse matrices with algebraic multigrid, implemented with the hypre library.
#pragma once

#include "numerics/sparse/space.hpp"

#include <mpi.h>

namespace parareal {

/// The consecutive rows or columns of a distributed matrix that one rank owns. Indices count through all ranks' shares,
/// one rank after another.
struct IndexRange {
  std::size_t first = 0; ///< The global index of the first row or column that the rank owns.
  std::size_t count = 0; ///< The number of rows or columns that the rank owns.
};

/// Builds a hypre matrix of which this rank owns the given `rows` and `columns`. It is collective over `comm`. Column i
/// of `equations` holds the rank's i-th row. Its entries are indexed first by the rank's own `columns`, and then by
/// `ghosts`, which lists the global indices of the other ranks' columns that it uses.
[[nodiscard]] std::unique_ptr<DistributedMatrix> hypre_matrix(MPI_Comm comm, const SparseMatrix& equations,
                                                              IndexRange rows, IndexRange columns,
                                                              std::span<const std::size_t> ghosts);

} // namespace parareal
