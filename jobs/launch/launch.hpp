// Runs a task on real ranks: on those of this MPI job, or by starting this program again on several.
#pragma once

#include "jobs/planning/measurements.hpp"
#include "jobs/running/ranks/real_run.hpp"

namespace parareal {

enum class Task { solve, measure };

/// That of the task.
struct Answer {
  std::optional<Record> record{};
  std::optional<Measurements> measurements{};
};

/// Collective. The answer is on rank 0.
[[nodiscard]] Answer perform(MPI_Comm ranks, Task task, JobSpec job, const Listeners& listeners);

/// Returns the answer of the job's ranks, or throws what they threw. It starts `parareal rank REQUEST` on them with
/// `mpiexec`, the command up to its `-n`; if that is empty, with the MPI library's own. Rank 0 of an MPI job uses that
/// job's ranks instead, which must `follow`.
[[nodiscard]] Answer launch(Task task, const JobSpec& job, const std::vector<std::string>& mpiexec,
                            const OnWarning& on_warning = {});
/// The other end of `launch`, which it answers on standard output.
void serve(std::string_view text);

/// Takes part in rank 0's launches, until it calls `dismiss_followers`.
void follow();
void dismiss_followers();

} // namespace parareal
