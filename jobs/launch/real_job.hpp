// A job on the ranks of MPI_COMM_WORLD.
#pragma once

#include "jobs/record.hpp"

namespace parareal {

/// Hears on rank 0 what is doubtful in a set-up, before the long work. The record has the same warnings.
using OnWarning = std::function<void(const std::string&)>;

/// Collective. Returns the run record on rank 0; the others get only `converged`. All throw the same errors.
[[nodiscard]] Record run_real_job(JobSpec spec, const OnWarning& on_warning);

/// The first line of the MPI library's own description.
[[nodiscard]] std::string mpi_version();

} // namespace parareal
