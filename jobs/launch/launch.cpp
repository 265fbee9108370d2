#include "jobs/launch/launch.hpp"

#include "jobs/launch/environment.hpp"
#include "jobs/launch/heartbeat.hpp"
#include "jobs/launch/supervisor.hpp"
#include "jobs/running/ranks/measure.hpp"
#include "parareal/errors.hpp"
#include "runtime/support/backend.hpp"
#include "runtime/support/collective.hpp"
#include "runtime/support/held_signal.hpp"
#include "runtime/support/stage.hpp"

namespace parareal {
namespace {

void catch_stops(JobSpec& job) {
  if (!job.options.checkpoint.directory.empty()) {
    job.options.stop = stop_on_signals();
    mask_signals(SIG_SETMASK, {}); // some launchers pass on the mask that `run_command` gave them
  }
}

/// Rank 0's request, on all ranks. The others wait for it without holding on to their cores.
std::optional<Request> shared_request(std::string text) {
  backend::barrier(MPI_COMM_WORLD);
  broadcast(MPI_COMM_WORLD, 0, text);
  return unpacked_request(text);
}

/// On the first ranks of this MPI job.
Reply perform_here(const Request& request) {
  MPI_Comm ranks = MPI_COMM_NULL;
  MPI_Comm_split(MPI_COMM_WORLD, rank_in(MPI_COMM_WORLD) < request.job.ranks ? 0 : MPI_UNDEFINED, 0, &ranks);
  Reply reply;
  if (ranks != MPI_COMM_NULL) {
    reply.failure = Failure::of([&] { reply.answer = perform(ranks, request.task, request.job, {}); });
    MPI_Comm_free(&ranks);
  }
  return reply;
}

} // namespace

Answer perform(MPI_Comm ranks, Task task, JobSpec job, const Listeners& listeners) {
  catch_stops(job);
  return task == Task::measure ? Answer{.measurements = measure_machine(ranks, job)}
                               : Answer{.record = run_real_job(ranks, job, listeners)};
}

Answer launch(Task task, const JobSpec& job, const std::vector<std::string>& mpiexec, const OnWarning& on_warning) {
  if (!in_mpi_job()) {
    return supervise({task, job}, mpiexec, on_warning);
  }
  Reply reply = perform_here(shared_request(packed({task, job})).value());
  reply.failure.rethrow();
  return std::move(reply.answer);
}

void follow() {
  while (const std::optional<Request> request = shared_request("")) {
    (void)perform_here(*request);
  }
}

void dismiss_followers() { (void)shared_request(""); }

void serve(std::string_view text) {
  std::optional<Request> request = unpacked_request(text);
  if (!request) {
    throw InputError("'rank' is what 'solve' starts on each rank; see 'parareal --help'");
  }
  refuse_unconnected_start(false);
  JobSpec& job = request->job;
  job.options.progress = send_progress;
  catch_stops(job); // before MPI starts, which takes a while
  Listeners listeners{send_warning};
  const auto heartbeat = job.restarts > 0 ? std::make_unique<Heartbeat>(job.ranks) : nullptr;
  const auto mpi = start_mpi();
  if (heartbeat) {
    heartbeat->set_rank(rank_in(MPI_COMM_WORLD));
    job.options.checkpoint.on_save = [&] { heartbeat->note_save(); };
    listeners.on_start = [&] { heartbeat->note_start(); };
  }
  MPI_Barrier(MPI_COMM_WORLD);
  if (rank_in(MPI_COMM_WORLD) == 0) {
    send_greeting();
    on_stage = send_stage;
  }
  Reply reply;
  reply.failure = Failure::of([&] {
    if (size_of(MPI_COMM_WORLD) != job.ranks) {
      throw InputError("mpiexec did not start the ranks together: does it belong to " + mpi_version() + "?");
    }
    reply.answer = perform(MPI_COMM_WORLD, request->task, job, listeners);
  });
  MPI_Barrier(MPI_COMM_WORLD);
  if (rank_in(MPI_COMM_WORLD) == 0) {
    send_reply(reply);
  }
  MPI_Barrier(MPI_COMM_WORLD);
  limit_shutdown(0);
}

} // namespace parareal
