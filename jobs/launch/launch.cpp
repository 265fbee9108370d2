#include "jobs/launch/launch.hpp"

#include "jobs/launch/environment.hpp"
#include "jobs/launch/measure.hpp"
#include "jobs/launch/real_job.hpp"
#include "jobs/launch/relay.hpp"
#include "jobs/system/machine.hpp"
#include "jobs/system/process.hpp"
#include "numerics/io/words.hpp"
#include "parareal/errors.hpp"
#include "runtime/support/collective.hpp"
#include "runtime/support/held_signal.hpp"
#include "runtime/support/text.hpp"

#include <csignal>

namespace parareal {
namespace {

std::map<std::string, std::string> open_mpi_settings(int ranks) {
  std::map<std::string, std::string> settings{{"OMPI_ALLOW_RUN_AS_ROOT", "1"},
                                              {"OMPI_ALLOW_RUN_AS_ROOT_CONFIRM", "1"},
                                              {"OMPI_MCA_rmaps_base_oversubscribe", "1"},
                                              {"PRTE_MCA_rmaps_default_mapping_policy", ":oversubscribe"},
                                              {"OMPI_MCA_odls_base_sigkill_timeout", "0"},
                                              {"OMPI_MCA_hwloc_base_binding_policy", "none"},
                                              {"PRTE_MCA_hwloc_default_binding_policy", "none"},
                                              {"PRTE_MCA_odls_base_sigkill_timeout", "0"},
                                              {"OPENBLAS_NUM_THREADS", "1"}};
  if (static_cast<std::size_t>(ranks) > core_count()) {
    settings["OMPI_MCA_mpi_yield_when_idle"] = "1";
  }
  return settings;
}

void catch_stops(JobSpec& job) {
  if (!job.options.checkpoint.directory.empty()) {
    job.options.stop = stop_on_signals();
    mask_signals(SIG_SETMASK, {}); // some launchers pass on the mask that `run_command` gave them
  }
}

} // namespace

Answer perform(Task task, JobSpec job, const OnWarning& on_warning) {
  catch_stops(job);
  return task == Task::measure ? Answer{.measurements = measure_machine(job)}
                               : Answer{.record = run_real_job(job, on_warning)};
}

Answer launch(Task task, const JobSpec& job, const std::vector<std::string>& mpiexec, const OnWarning& on_warning) {
  Command command{.words = mpiexec.empty() ? std::vector<std::string>{PARAREAL_MPIEXEC} : mpiexec,
                  .environment = open_mpi_settings(job.ranks),
                  .stop_signal = job.options.checkpoint.directory.empty() ? SIGTERM : SIGUSR1};
  command.words.insert(command.words.end(), {"-n", concat(job.ranks), own_executable(), "rank", packed({task, job})});
  RelayReader reader(job.options.progress, on_warning);
  command.on_output = [&](std::string_view text) { reader.read(text); };
  command.can_stop = [&] { return reader.greeted(); };
  if (command.stop_signal == SIGUSR1) {
    (void)stop_on_signals(); // so that a late signal does not cost the record
  }
  const Outcome outcome = run_command(command);
  std::optional<Reply> reply = reader.take_reply();
  if (!reply && outcome.interrupted) {
    throw RunError("interrupted by a signal before there was a result");
  }
  if (!reply) {
    throw RunError(concat("a rank was killed or could not start: ", command.words[0], " ended with status ",
                          outcome.status, '\n', trimmed(outcome.errors)));
  }
  reply->failure.rethrow();
  return std::move(reply->answer);
}

void serve(std::string_view text) {
  std::optional<Request> request = unpacked_request(text);
  if (!request) {
    throw InputError("'rank' is what 'solve' starts on each rank; see 'parareal --help'");
  }
  JobSpec& job = request->job;
  job.options.progress = send_progress;
  catch_stops(job); // before MPI starts, which takes a while
  const auto mpi = start_mpi();
  MPI_Barrier(MPI_COMM_WORLD);
  if (rank_in(MPI_COMM_WORLD) == 0) {
    send_greeting();
  }
  Reply reply;
  reply.failure = Failure::of([&] {
    if (size_of(MPI_COMM_WORLD) != job.ranks) {
      throw InputError("mpiexec did not start the ranks together: does it belong to " + mpi_version() + "?");
    }
    reply.answer = perform(request->task, job, send_warning);
  });
  MPI_Barrier(MPI_COMM_WORLD);
  if (rank_in(MPI_COMM_WORLD) == 0) {
    send_reply(reply);
  }
  MPI_Barrier(MPI_COMM_WORLD);
  limit_shutdown(0);
}

} // namespace parareal
