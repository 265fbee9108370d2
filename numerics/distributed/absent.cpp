// Stand-ins that replace this folder's other sources in a build without hypre or METIS.
#include "numerics/distributed/rank_space.hpp"

#include "parareal/errors.hpp"

namespace parareal {

std::optional<std::string> hypre_version() { return std::nullopt; }

std::vector<int> find_owners(const SparseMatrix& /*pattern*/, int /*ranks*/) {
  throw InputError("--space-ranks needs hypre and METIS, and this build of parareal lacks them; install them for "
                   "this MPI library, and build again");
}

std::shared_ptr<Space> space_of(MPI_Comm /*comm*/, const Subdomain& /*subdomain*/) { return space_of_one(); }
std::shared_ptr<Space> space_of_one() { return std::make_shared<Space>(); }

} // namespace parareal
