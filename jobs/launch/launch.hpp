// Runs a task on real ranks: on those of this MPI job, or by starting this program again on several.
#pragma once

#include "jobs/planning/measurements.hpp"
#include "jobs/running/ranks/assess_run.hpp"

namespace parareal {

/// What real ranks do with a request: solve it, measure its solvers and the network for a calibration, assess it, or
/// measure only its solvers.
enum class Task { solve, measure, assess, measure_costs };

/// What the ranks hand back. Each task sets one of the fields.
struct TaskResult {
  std::optional<Record> record{};
  std::optional<Measurements> measurements{};
  std::optional<AssessmentRecord> assessment{};
};

/// Does the task on these ranks, which must all call this. The result is on rank 0. A run with a checkpoint stops and
/// saves on SIGTERM, SIGINT and SIGUSR1.
[[nodiscard]] TaskResult perform(MPI_Comm ranks, Task task, const Request& request, RunHooks hooks);

/// Does the task on the request's number of ranks, and returns their result or throws what they threw. It starts
/// `parareal rank ORDER` on them with `mpiexec`, which is the launcher's command up to its `-n`, or is empty for the
/// MPI library's own. On rank 0 of an MPI job it uses that job's ranks instead, which must be in `follow`. A
/// --program is started in place of that. Of the `hooks`, only those for warnings, progress and output are called.
[[nodiscard]] TaskResult launch(Task task, const Request& request, const std::vector<std::string>& mpiexec,
                                const RunHooks& hooks = {});
/// Runs on each rank that `launch` starts. It does the order that is packed in `text`, and answers on standard output.
void serve(std::string_view text);

/// Makes this rank take part in every task that rank 0 launches, until rank 0 calls `dismiss_followers`.
void follow();
/// On rank 0: lets the other ranks return from `follow`.
void dismiss_followers();

/// Times a plan's solvers on one group of real space ranks, for a simulation that has no costs. Throws InputError if
/// this machine has too few cores for the group.
[[nodiscard]] Costs measure_on_real_ranks(const Plan& plan);

} // namespace parareal
