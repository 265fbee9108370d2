// Finds the options with which `parareal solve` makes the run that a sweep has recommended.
#pragma once

#include "analysis/job_script.hpp"
#include "cli/simulated_job.hpp"

namespace parareal::cli {

/// Returns the command for a job script. The problem is the one in the sweep's own `arguments`, or for a replay the one
/// on the command line that made its file. Imposed costs and disturbances are left out.
[[nodiscard]] JobCommand job_command(const Arguments& arguments, const SimulatedJob& job, const SweepGroup& run);

/// Throws InputError if the options of a replayed job can no longer be read as they were. Call it before the sweep.
void require_known_job(const SimulatedJob& job);

} // namespace parareal::cli
