// The commands that run on real ranks: in this process if mpirun started it, otherwise through mpiexec.
#include "analysis/calibration.hpp"
#include "analysis/run_summary.hpp"
#include "analysis/table.hpp"
#include "cli/console.hpp"
#include "cli/handlers.hpp"
#include "cli/job_options.hpp"
#include "jobs/launch/environment.hpp"
#include "jobs/launch/launch.hpp"
#include "jobs/launch/real_job.hpp"
#include "jobs/output_directory.hpp"
#include "parareal/errors.hpp"
#include "runtime/support/files.hpp"
#include "runtime/support/limits.hpp"

#include <fmt/format.h>

namespace parareal::cli {
namespace {

namespace fs = std::filesystem;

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
    (void)claim_output(job); // the ranks claim it again
  }
  return job;
}

Answer run_on_ranks(const Arguments& arguments, Task task, JobSpec job) {
  show_status("setting up");
  if (!launched_rank() || job.ranks == 1) {
    job.options.progress = progress_line(job.options);
  }
  if (!launched_rank() && (job.ranks > 1 || arguments.has("mpiexec"))) {
    return launch(task, job, mpiexec_from(arguments), warn);
  }
  const auto mpi = start_mpi();
  return perform(task, job, warn);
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
  const Record record = run_on_ranks(arguments, Task::solve, job).record.value();
  if (is_first_rank()) {
    deliver(arguments, record, summary_of(record));
  }
  return record.converged ? done : not_converged;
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
  const Measurements measured = run_on_ranks(arguments, Task::measure, job).measurements.value();
  if (is_first_rank()) {
    const Calibration calibration = make_calibration(measured, job, hosts);
    write_file(arguments.text("output"), platform_of(calibration).text);
    deliver(arguments, calibration, calibration_text(calibration) + labelled("platform", arguments.text("output")));
  }
  return done;
}

} // namespace parareal::cli
