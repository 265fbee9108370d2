// The commands that run on real ranks: in this process if mpirun started it, otherwise through mpiexec.
#include "analysis/calibration.hpp"
#include "analysis/run_summary.hpp"
#include "analysis/table.hpp"
#include "cli/console.hpp"
#include "cli/grid.hpp"
#include "cli/handlers.hpp"
#include "cli/job_options.hpp"
#include "jobs/launch/environment.hpp"
#include "jobs/launch/launch.hpp"
#include "jobs/results/output_directory.hpp"
#include "jobs/running/ranks/real_run.hpp"
#include "parareal/errors.hpp"
#include "runtime/support/files.hpp"
#include "runtime/support/limits.hpp"
#include "runtime/support/text.hpp"
#include "system/variables.hpp"

#include <fmt/format.h>

namespace parareal::cli {
namespace {

namespace fs = std::filesystem;

JobSpec checked_job(const Arguments& arguments) {
  require_whole_job();
  const int started = in_mpi_job() ? size_of(MPI_COMM_WORLD) : 1;
  JobSpec job = job_from(arguments, started);
  require_use_of_levels(arguments, {&job, 1});
  if (in_mpi_job() && job.ranks != started) {
    arguments.required(arguments.has("ranks") ? "ranks" : "space-ranks")
        .fail(fmt::format("is {}, but the launcher started {} ranks", job.ranks, started));
  }
  if (job.options.checkpoint.directory.empty()) {
    arguments.refuse(names_in(flags_of({Topic::checkpoints})), "needs --checkpoint");
  }
  if (job.restarts > 0 && job.options.checkpoint.directory.empty()) {
    arguments.refuse({"restarts"}, "needs --checkpoint");
  }
  if (job.restarts > 0 && in_mpi_job()) {
    arguments.refuse({"restarts"},
                     "needs a process that outlives the ranks; leave out mpirun or srun, and give --ranks");
  }
  if (is_first_rank()) {
    check_destinations(arguments);
    (void)claim_output(job); // the ranks claim it again
  }
  return job;
}

Answer run_on_ranks(const Arguments& arguments, Task task, JobSpec job) {
  show_status("setting up");
  if (!in_mpi_job() || job.ranks == 1) {
    job.options.progress = progress_line(job.options);
  }
  if (!in_mpi_job() && (job.ranks > 1 || job.restarts > 0 || arguments.has("mpiexec"))) {
    return launch(task, job, mpiexec_from(arguments), warn);
  }
  const auto mpi = start_mpi();
  return perform(MPI_COMM_WORLD, task, job, {warn});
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
  if (const std::size_t tasks = count_in_variable("SLURM_NTASKS");
      tasks > 1 && how_started() == Start::alone && !arguments.has("ranks")) {
    warn(fmt::format("this Slurm job has {0} tasks, and the run uses one; give --ranks {0} to use them all", tasks));
  }
  const Record record = run_on_ranks(arguments, Task::solve, job).record.value();
  if (is_first_rank()) {
    deliver(arguments, record, summary_of(record));
  }
  return record.converged ? done : not_converged;
}

int calibrate_command(const Arguments& given) {
  const Value ranks = splits_states(given) ? space_ranks_from(given).back() : Value{"2", "--ranks"};
  Arguments arguments = in_mpi_job() || given.has("ranks") ? given : given.with("ranks", ranks);
  const std::size_t hosts = arguments.count("hosts", 1, limits::hosts).value_or(0);
  std::vector<JobSpec> jobs;
  on_all_ranks([&] {
    if (is_first_rank()) {
      arguments = with_calibration_files(arguments);
      check_destination(arguments, "output");
    }
    for (const Arguments& split : vary({arguments.with("output", {})}, "space-ranks", space_ranks_from(given))) {
      jobs.push_back(
          checked_job(jobs.empty() ? split : split.with("slices", Value{concat(jobs[0].slices), "--slices"})));
    }
  });
  Measurements measured = run_on_ranks(arguments, Task::measure, jobs[0]).measurements.value();
  for (std::size_t i = 0; i < jobs.size() && jobs.size() > 1; ++i) {
    measured.space_costs.push_back(i == 0 ? measured.cost
                                          : run_on_ranks(arguments, Task::measure, jobs[i]).measurements.value().cost);
  }
  if (is_first_rank()) {
    const Calibration calibration = make_calibration(measured, jobs[0], hosts);
    write_file(arguments.text("output"), platform_of(calibration).text);
    deliver(arguments, calibration, calibration_text(calibration) + labelled("platform", arguments.text("output")));
  }
  return done;
}

} // namespace parareal::cli
