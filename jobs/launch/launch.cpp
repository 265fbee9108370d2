#include "jobs/launch/launch.hpp"

#include "jobs/launch/environment.hpp"
#include "jobs/launch/heartbeat.hpp"
#include "jobs/launch/program.hpp"
#include "jobs/launch/supervisor.hpp"
#include "jobs/running/ranks/measure.hpp"
#include "parareal/errors.hpp"
#include "runtime/support/backend.hpp"
#include "runtime/support/collective.hpp"
#include "runtime/support/held_signal.hpp"
#include "runtime/support/stage.hpp"
#include "runtime/support/text.hpp"

namespace parareal {
namespace {

/// Installs the signal handlers if the run has a checkpoint to save, and returns their flag.
const std::atomic<bool>* catch_stops(const Request& request) {
  if (request.options.checkpoint.directory.empty()) {
    return nullptr;
  }
  const std::atomic<bool>* stop = stop_on_signals();
  mask_signals(SIG_SETMASK, {}); // Some launchers pass on the mask that `run_command` gave them.
  return stop;
}

/// Returns on all ranks the order that rank 0 has packed in `text`, or nothing if rank 0's text is empty. The other
/// ranks wait for it without keeping their cores busy.
std::optional<Order> shared_order(std::string text) {
  backend::barrier(MPI_COMM_WORLD);
  broadcast(MPI_COMM_WORLD, 0, text);
  return unpacked_order(text);
}

/// Does the order on as many of this MPI job's first ranks as it asks for. All ranks must call this.
Reply perform_here(const Order& order) {
  MPI_Comm ranks = MPI_COMM_NULL;
  MPI_Comm_split(MPI_COMM_WORLD, rank_in(MPI_COMM_WORLD) < order.request.ranks ? 0 : MPI_UNDEFINED, 0, &ranks);
  Reply reply;
  if (ranks != MPI_COMM_NULL) {
    reply.failure = Failure::of([&] { reply.answer = perform(ranks, order.task, order.request, {}); });
    MPI_Comm_free(&ranks);
  }
  return reply;
}

} // namespace

TaskResult perform(MPI_Comm ranks, Task task, const Request& request, RunHooks hooks) {
  hooks.stop = catch_stops(request);
  return task == Task::measure         ? TaskResult{.measurements = measure_machine(ranks, request)}
         : task == Task::measure_costs ? TaskResult{.measurements = Measurements{.cost = measure_costs(ranks, request)}}
         : task == Task::assess        ? TaskResult{.assessment = assess_on_real_ranks(ranks, request, hooks)}
                                       : TaskResult{.record = run_on_real_ranks(ranks, request, hooks)};
}

TaskResult launch(Task task, const Request& request, const std::vector<std::string>& mpiexec, const RunHooks& hooks) {
  if (request.program) {
    return task == Task::measure || task == Task::measure_costs
               ? TaskResult{.measurements = measure_program(request, mpiexec, hooks)}
           : task == Task::assess ? TaskResult{.assessment = assess_program(request, mpiexec, hooks)}
                                  : TaskResult{.record = run_program(request, mpiexec, hooks)};
  }
  if (!in_mpi_job()) {
    return supervise({task, request}, mpiexec, hooks);
  }
  Reply reply = perform_here(shared_order(packed({task, request})).value());
  reply.failure.rethrow();
  return std::move(reply.answer);
}

void follow() {
  while (const std::optional<Order> order = shared_order("")) {
    (void)perform_here(*order);
  }
}

void dismiss_followers() { (void)shared_order(""); }

void serve(std::string_view text) {
  std::optional<Order> order = attached_order(text);
  if (!order) {
    throw InputError("'rank' is what 'solve' starts on each rank; see 'parareal --help'");
  }
  refuse_unconnected_start(false);
  const Request& request = order->request;
  (void)catch_stops(request); // This must not wait for MPI to start, which takes a while.
  RunHooks hooks{.on_warning = send_warning, .on_progress = send_progress, .on_work = send_work};
  const auto heartbeat = request.restarts > 0 ? std::make_unique<Heartbeat>(request.ranks) : nullptr;
  const auto mpi = start_mpi();
  if (heartbeat) {
    heartbeat->set_rank(rank_in(MPI_COMM_WORLD));
    hooks.on_save = [&] { heartbeat->note_save(); };
    hooks.on_start = [&] { heartbeat->note_start(); };
  }
  MPI_Barrier(MPI_COMM_WORLD);
  if (rank_in(MPI_COMM_WORLD) == 0) {
    send_greeting();
    on_stage = send_stage;
  }
  Reply reply;
  reply.failure = Failure::of([&] {
    if (size_of(MPI_COMM_WORLD) != request.ranks) {
      throw InputError("mpiexec did not start the ranks together: does it belong to " + mpi_version() + "?");
    }
    reply.answer = perform(MPI_COMM_WORLD, order->task, request, hooks);
  });
  MPI_Barrier(MPI_COMM_WORLD);
  if (rank_in(MPI_COMM_WORLD) == 0) {
    send_reply(reply);
  }
  MPI_Barrier(MPI_COMM_WORLD);
  limit_shutdown(0);
}

Costs measure_on_real_ranks(const Plan& plan) {
  if (static_cast<std::size_t>(plan.space_ranks) > core_count()) {
    throw InputError(concat("the costs on ", plan.space_ranks, " space ranks cannot be measured on the ", core_count(),
                            " cores here; give --cost-space, or a --calibration"));
  }
  Request group = request_to_repeat(plan);
  group.ranks = plan.space_ranks;
  group.options.window = plan.slices_per_rank();
  group.options.perturbation = {};
  group.options.payload = group.restarts = 0;
  const MeasuredCost cost = launch(Task::measure_costs, group, {}).measurements.value().cost;
  return {cost.fine, cost.coarse, cost.batch, cost.profile, 0, cost.rungs};
}

} // namespace parareal
