// Runs a task on real ranks: on those of this MPI job, or by starting this program again on several.
#pragma once

#include "job/json.hpp"
#include "job/spec.hpp"

namespace parareal {

enum class Task {
  solve,   ///< answers with the run record
  measure, ///< answers with a calibration's measurements
};

/// Collective over MPI_COMM_WORLD. The answer is on rank 0.
[[nodiscard]] Json perform(Task task, JobSpec job);

/// Starts `parareal rank REQUEST` on the job's ranks and returns rank 0's answer, or throws what they threw.
/// `mpiexec` is the command up to its `-n`; if empty, the MPI library's own.
[[nodiscard]] Json launch(Task task, const JobSpec& job, const std::vector<std::string>& mpiexec);
/// The other end of `launch`, which it answers on standard output.
void serve(std::string_view request);

} // namespace parareal
