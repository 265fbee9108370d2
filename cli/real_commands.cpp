// The commands that run on real ranks: in this process if mpirun started it, otherwise through mpiexec.
#include "base/files.hpp"
#include "base/limits.hpp"
#include "calibration.hpp"
#include "console.hpp"
#include "handlers.hpp"
#include "job/results.hpp"
#include "job_options.hpp"
#include "kernel/collective.hpp"
#include "parareal/errors.hpp"
#include "real/environment.hpp"
#include "real/launch.hpp"
#include "real/real_job.hpp"
#include "run_summary.hpp"
#include "table.hpp"

#include <fmt/format.h>

namespace parareal::cli {
namespace {

namespace fs = std::filesystem;

/// Under a launcher, every rank throws what any of them does.
void on_all_ranks(const std::function<void()>& work) { launched_rank() ? together(MPI_COMM_WORLD, work) : work(); }

JobSpec checked_job(const Arguments& arguments) {
  const int started = launched_rank() ? size_of(MPI_COMM_WORLD) : 1;
  JobSpec job = job_from(arguments, started);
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
  return job;
}

Json run_on_ranks(const Arguments& arguments, Task task, JobSpec job) {
  show_status("setting up");
  if (!launched_rank() || job.ranks == 1) {
    job.options.progress = progress_line(job.options);
  }
  if (!launched_rank() && (job.ranks > 1 || arguments.has("mpiexec"))) {
    return launch(task, job, mpiexec_from(arguments));
  }
  const auto mpi = start_mpi();
  return perform(task, job);
}

/// A file that the user has not named never replaces another, but for the calibration beside a named platform.
Arguments with_calibration_files(Arguments arguments) {
  const auto beside = [](fs::path platform) { return platform.replace_extension(".json").string(); };
  for (int number = 1; !arguments.has("output"); ++number) {
    const std::string name = number == 1 ? "calibrated.xml" : fmt::format("calibrated-{}.xml", number);
    if (!fs::exists(name) && !fs::exists(beside(name))) {
      arguments = arguments.with("output", Value{name, "--output"});
    }
  }
  if (arguments.has("json")) {
    return arguments;
  }
  const std::string json = beside(arguments.text("output"));
  if (fs::exists(json) && read_file(json).find("\"calibration\"") == std::string::npos) {
    throw InputError(json + " is no calibration, and would be overwritten; name another file with --json");
  }
  return arguments.with("json", Value{json, "--json"});
}

} // namespace

int solve_command(const Arguments& arguments) {
  JobSpec job;
  on_all_ranks([&] { job = checked_job(arguments); });
  const Json record = run_on_ranks(arguments, Task::solve, job);
  if (is_first_rank()) {
    deliver(arguments, record, summary_of(record));
  }
  return record["converged"] ? done : not_converged;
}

int calibrate_command(const Arguments& given) {
  Arguments arguments = launched_rank() || given.has("ranks") ? given : given.with("ranks", Value{"2", "--ranks"});
  const std::size_t hosts = arguments.count("hosts", 1, limits::hosts).value_or(0);
  JobSpec job;
  on_all_ranks([&] {
    if (is_first_rank()) {
      arguments = with_calibration_files(arguments);
      check_destination(arguments, "output");
    }
    job = checked_job(arguments.with("output", {}));
  });
  const Json measured = run_on_ranks(arguments, Task::measure, job);
  if (is_first_rank()) {
    const Json calibration = make_calibration(measured, job, hosts);
    write_file(arguments.text("output"), platform_of(calibration).text);
    deliver(arguments, calibration, calibration_text(calibration) + labelled("platform", arguments.text("output")));
  }
  return done;
}

} // namespace parareal::cli
