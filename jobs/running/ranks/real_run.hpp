// A job on real ranks.
#pragma once

#include "jobs/results/record.hpp"
#include "parareal/communicators.hpp"

namespace parareal {

/// Hears on rank 0 what is doubtful in a set-up, before the long work. The record has the same warnings.
using OnWarning = std::function<void(const std::string&)>;

/// Both are called on rank 0, if given.
struct Listeners {
  OnWarning on_warning{};
  std::function<void()> on_start{}; ///< once the checkpoint and the output are this run's own
};

/// Collective. Returns the run record on rank 0; the others get only `converged`. All throw the same errors.
[[nodiscard]] Record run_real_job(MPI_Comm world, JobSpec spec, const Listeners& listeners);

/// The first line of the MPI library's own description.
[[nodiscard]] std::string mpi_version();
/// hypre's, or that this build has none.
[[nodiscard]] std::string multigrid_version();

} // namespace parareal
