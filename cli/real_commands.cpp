// The commands that run on real ranks: in this process if mpirun started it, otherwise through mpiexec.
#include "base/files.hpp"
#include "base/limits.hpp"
#include "calibration.hpp"
#include "console.hpp"
#include "handlers.hpp"
#include "job/results.hpp"
#include "job/spec_json.hpp"
#include "job_options.hpp"
#include "kernel/collective.hpp"
#include "real/launch.hpp"
#include "real/measure.hpp"
#include "real/real_job.hpp"
#include "run_summary.hpp"

#include <fmt/format.h>

namespace parareal::cli {
namespace {

Json answer(const Json& request, std::function<void(const Progress&)> progress) {
  if (request.contains("measure")) {
    return measure_machine(spec_of(request["measure"]));
  }
  JobSpec job = spec_of(request.at("solve"));
  job.options.progress = std::move(progress);
  job.options.stop = job.options.checkpoint.directory.empty() ? nullptr : stop_on_signals();
  return run_real_job(job);
}

bool is_first_rank() { return launched_rank().value_or(0) == 0; }

JobSpec checked_job(const Arguments& arguments) {
  JobSpec job;
  const auto check = [&] {
    const int started = launched_rank() ? size_of(MPI_COMM_WORLD) : 1;
    job = job_from(arguments, started);
    if (launched_rank() && started != launched_size().value_or(started)) {
      throw InputError("the launcher belongs to another MPI library than " + mpi_version());
    }
    if (launched_rank() && job.ranks != started) {
      arguments.required("ranks").fail(fmt::format("is {}, but the launcher started {} ranks", job.ranks, started));
    }
    if (is_first_rank()) {
      check_destinations(arguments);
      check_output(job);
    }
  };
  launched_rank() ? together(MPI_COMM_WORLD, check) : check();
  return job;
}

Json run_on_ranks(const Arguments& arguments, const char* what, const JobSpec& job) {
  const Json request{{what, json_of(job)}};
  show_status("setting up");
  if (!launched_rank() && (job.ranks > 1 || arguments.has("mpiexec"))) {
    return launch(
        {job.ranks, mpiexec_from(arguments), !job.options.checkpoint.directory.empty(), progress_line(job.options)},
        request);
  }
  prepare_mpi();
  const Environment mpi;
  return answer(request, job.ranks == 1 ? progress_line(job.options) : nullptr);
}

} // namespace

int solve_command(const Arguments& arguments) {
  const Json record = run_on_ranks(arguments, "solve", checked_job(arguments));
  if (is_first_rank()) {
    deliver(arguments, record, summary_of(record));
  }
  return record["converged"] ? done : not_converged;
}

int calibrate_command(const Arguments& given) {
  // Without a word on where to put them, the files go to the current directory.
  Arguments arguments =
      given.with("platform-output", Value{given.text("output", "calibrated.xml"), "--output"}).with("output", {});
  if (!arguments.has("json")) {
    const std::string beside = std::filesystem::path(arguments.text("platform-output")).replace_extension(".json");
    if (std::filesystem::exists(beside) && read_file(beside).find("\"calibration\"") == std::string::npos) {
      throw InputError(beside + " is no calibration, and would be overwritten; name another file with --json");
    }
    arguments = arguments.with("json", Value{beside, "--json"});
  }
  if (!launched_rank() && !arguments.has("ranks")) {
    arguments = arguments.with("ranks", Value{"2", "--ranks"});
  }
  const std::size_t hosts = arguments.has("hosts") ? arguments.required("hosts").count(1, limits::hosts) : 0;
  const JobSpec job = checked_job(arguments);
  const Json measured = run_on_ranks(arguments, "measure", job);
  if (is_first_rank()) {
    const Json calibration = make_calibration(measured, job, hosts);
    write_file(arguments.text("platform-output"), platform_of(calibration).text);
    deliver(arguments, calibration,
            calibration_text(calibration) + fmt::format("{:<12}{}\n", "platform", arguments.text("platform-output")));
  }
  return done;
}

int rank_command(const std::string& request) {
  const Json parsed = request_from(request);
  if (parsed.contains("solve") && !spec_of(parsed["solve"]).options.checkpoint.directory.empty()) {
    (void)stop_on_signals(); // before MPI starts, which takes a while
  }
  const Environment mpi;
  Json result;
  const Failure failure = Failure::of([&] {
    if (size_of(MPI_COMM_WORLD) != spec_of(parsed.front()).ranks) {
      throw InputError("mpiexec did not start the ranks together: does it belong to " + mpi_version() + "?");
    }
    result = answer(parsed, send_progress);
  });
  MPI_Barrier(MPI_COMM_WORLD);
  if (rank_in(MPI_COMM_WORLD) == 0) {
    failure.message.empty() ? send_answer(result) : send_failure(failure.bad_input, failure.message);
  }
  MPI_Barrier(MPI_COMM_WORLD);
  limit_shutdown(done);
  return done;
}

} // namespace parareal::cli
