// Divides a state in space among MPI ranks, with hypre and METIS. In a build without these two libraries, absent.cpp
// implements this header.
#pragma once

#include "numerics/sparse/space.hpp"
#include "numerics/sparse/subdomain.hpp"

#include <mpi.h>
#include <optional>

namespace parareal {

/// Returns the version of the hypre library in this build, or nothing if it was built without hypre.
[[nodiscard]] std::optional<std::string> hypre_version();

/// Partitions the unknowns of a sparse system with METIS, and returns the rank, from 0 to `ranks` − 1, that owns each.
/// The shares are about equal, none is empty, and few matrix entries couple them. `pattern` must be symmetric, with at
/// least `ranks` unknowns. Throws InputError in a build without hypre and METIS, and RunError if METIS fails.
[[nodiscard]] std::vector<int> find_owners(const SparseMatrix& pattern, int ranks);

/// Makes the Space through which solvers communicate when a state is divided among the ranks of `comm`, with
/// `subdomain` as this rank's share. It is collective. The communicator must outlive the Space, and the Space must
/// outlive all matrices that it makes.
[[nodiscard]] std::shared_ptr<Space> space_of(MPI_Comm comm, const Subdomain& subdomain);
/// Makes the Space for a rank that holds the whole state. It offers multigrid if the build has hypre.
[[nodiscard]] std::shared_ptr<Space> space_of_one();

} // namespace parareal
