#pragma once

#include "numerics/sparse/space.hpp"

#include <mpi.h>

namespace parareal {

/// This rank's rows or columns, in the distributed numbering.
struct Range {
  std::size_t first = 0;
  std::size_t count = 0;
};

/// Collective. Row i is column i of `equations`, whose rows are the rank's `columns` and then its `ghosts`.
[[nodiscard]] std::unique_ptr<DistributedMatrix> hypre_matrix(MPI_Comm comm, const SparseMatrix& equations, Range rows,
                                                              Range columns, std::span<const std::size_t> ghosts);

} // namespace parareal
