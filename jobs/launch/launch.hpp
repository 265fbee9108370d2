// Runs a task on real ranks: on those of this MPI job, or by starting this program again on several.
#pragma once

#include "jobs/launch/real_job.hpp"
#include "jobs/measurements.hpp"

namespace parareal {

enum class Task { solve, measure };

/// That of the task.
struct Answer {
  std::optional<Record> record{};
  std::optional<Measurements> measurements{};
};

/// Collective over MPI_COMM_WORLD. The answer is on rank 0.
[[nodiscard]] Answer perform(Task task, JobSpec job, const OnWarning& on_warning);

/// Starts `parareal rank REQUEST` on the job's ranks and returns rank 0's answer, or throws what they threw.
/// `mpiexec` is the command up to its `-n`; if empty, the MPI library's own.
[[nodiscard]] Answer launch(Task task, const JobSpec& job, const std::vector<std::string>& mpiexec,
                            const OnWarning& on_warning = {});
/// The other end of `launch`, which it answers on standard output.
void serve(std::string_view text);

} // namespace parareal
