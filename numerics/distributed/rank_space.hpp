// The ranks that share a state, on MPI, hypre and METIS. A build without those two has absent.cpp.
#pragma once

#include "numerics/sparse/space.hpp"
#include "numerics/sparse/subdomain.hpp"

#include <mpi.h>
#include <optional>

namespace parareal {

[[nodiscard]] std::optional<std::string> hypre_version();

/// Each unknown's rank, from 0 to before `ranks`: equal shares with few couplings between them, and none empty.
/// The pattern is symmetric, and has at least as many unknowns.
[[nodiscard]] std::vector<int> find_owners(const SparseMatrix& pattern, int ranks);

/// These are collective. The communicator must outlive the space, and that all its matrices.
[[nodiscard]] std::shared_ptr<Space> space_of(MPI_Comm comm, const Subdomain& subdomain);
/// For a rank that has the whole state.
[[nodiscard]] std::shared_ptr<Space> space_of_one();

} // namespace parareal
