// The commands that run on real ranks, `solve`, `assess` and `calibrate`. They run in this process if mpirun started
// it, and otherwise start their ranks through mpiexec.
#include "analysis/assessment_summary.hpp"
#include "analysis/calibration.hpp"
#include "analysis/run_summary.hpp"
#include "analysis/table.hpp"
#include "cli/console.hpp"
#include "cli/grid.hpp"
#include "cli/handlers.hpp"
#include "cli/typed_options.hpp"
#include "jobs/equations/problems.hpp"
#include "jobs/launch/environment.hpp"
#include "jobs/launch/launch.hpp"
#include "jobs/results/output_directory.hpp"
#include "jobs/running/ranks/real_run.hpp"
#include "numerics/io/markup.hpp"
#include "parareal/errors.hpp"
#include "runtime/support/files.hpp"
#include "runtime/support/limits.hpp"
#include "runtime/support/text.hpp"
#include "system/slurm.hpp"
#include "system/variables.hpp"

#include <fmt/format.h>

namespace parareal::cli {
namespace {

namespace fs = std::filesystem;

/// Reads the request for a run on real ranks. Throws InputError if it does not fit the ranks that a launcher started,
/// if its checkpoint options are incomplete, or if its results cannot be written.
Request real_request(const Arguments& arguments) {
  require_whole_job();
  require_program_for_operands(arguments);
  const int started = in_mpi_job() ? size_of(MPI_COMM_WORLD) : 1;
  Request request = request_from(arguments, started);
  require_use_of_levels(arguments, {&request, 1});
  if (in_mpi_job() && request.ranks != started) {
    arguments.required(arguments.has("ranks") ? "ranks" : "space-ranks")
        .fail(fmt::format("is {}, but the launcher started {} ranks", request.ranks, started));
  }
  if (request.options.checkpoint.directory.empty()) {
    arguments.refuse(names_in(flags_of({Topic::checkpoints})), "needs --checkpoint");
  }
  if (request.restarts > 0 && request.options.checkpoint.directory.empty()) {
    arguments.refuse({"restarts"}, "needs --checkpoint");
  }
  if (request.restarts > 0 && in_mpi_job()) {
    arguments.refuse({"restarts"},
                     "needs a process that outlives the ranks; leave out mpirun or srun, and give --ranks");
  }
  if (is_first_rank()) {
    check_destinations(arguments);
    check_output_directory(arguments);
    (void)claim_output(request); // This is only an early check. The ranks claim the directory again.
  }
  return request;
}

/// Does the task in this process if it is the only rank or a rank of an MPI job, and otherwise starts the ranks.
TaskResult run_on_ranks(const Arguments& arguments, Task task, const Request& request) {
  show_status("setting up");
  RunHooks hooks{
      .on_warning = warn, .on_work = is_first_rank() ? show_work : nullptr, .on_output = program_output(arguments)};
  if (!in_mpi_job() || request.ranks == 1) {
    hooks.on_progress = progress_line(draft_plan(request).options);
  }
  if (request.program || (!in_mpi_job() && (request.ranks > 1 || request.restarts > 0 || arguments.has("mpiexec")))) {
    return launch(task, request, mpiexec_from(arguments), hooks);
  }
  if (const auto warning = slurm::warning_of_unused_components(); warning && !in_mpi_job()) {
    warn(*warning);
  }
  const auto mpi = start_mpi();
  return perform(MPI_COMM_WORLD, task, request, hooks);
}

/// Returns the arguments with default names for the two files of `calibrate`: --output for the platform, and --json for
/// the calibration. A default name never replaces a file, except for an earlier calibration beside a platform that the
/// user has named.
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
  Request request;
  on_all_ranks([&] {
    request = real_request(arguments);
    require_place_for_rows(request);
  });
  if (const std::size_t tasks = count_in_variable("SLURM_NTASKS"); tasks > 1 && how_started() == StartMode::alone &&
                                                                   !arguments.has("ranks") &&
                                                                   !slurm::warning_of_unused_components()) {
    warn(fmt::format("this Slurm job has {0} tasks, and the run uses one; give --ranks {0} to use them all", tasks));
  }
  const Record record = run_on_ranks(arguments, Task::solve, request).record.value();
  if (is_first_rank()) {
    deliver(arguments, record, summary_of(record));
  }
  return record.converged ? done : not_converged;
}

int assess_command(const Arguments& arguments) {
  Request request;
  on_all_ranks([&] {
    request = real_request(arguments);
    const std::optional<CoarseType>& coarse = request.method.coarse;
    if (request.method.automatic || (coarse && coarse->kind == CoarseKind::reduced)) {
      arguments.required(request.method.automatic ? "auto" : "coarse")
          .fail("may build a basis, whose work no budget bounds; 'parareal simulate' takes it, and is quick for linear "
                "problems");
    }
  });
  const AssessmentRecord assessment = run_on_ranks(arguments, Task::assess, request).assessment.value();
  if (is_first_rank()) {
    const std::string file = arguments.text("json", "-");
    const std::string next = assessment.log.slices.empty() || assessment.verdict == Verdict::does_not_pay ? ""
                             : file == "-"
                                 ? "To see each number of ranks on your cluster, add --json FILE, and give that file "
                                   "to 'parareal sweep --replay'.\n"
                                 : "To see each number of ranks on your cluster, run: parareal sweep --replay " +
                                       command_line({file}) + " --platform YOURS\n";
    deliver(arguments, assessment, summary_of(assessment) + next);
  }
  return done;
}

int calibrate_command(const Arguments& given) {
  const Value ranks = splits_states(given) ? space_ranks_from(given).back() : Value{"2", "--ranks"};
  Arguments arguments = in_mpi_job() || given.has("ranks") ? given : given.with("ranks", ranks);
  if (!arguments.has("program") && arguments.has_flag("budget")) {
    arguments.refuse({"budget"}, "applies only to the calibration of a --program");
  }
  const std::size_t hosts = arguments.count("hosts", 1, limits::hosts).value_or(0);
  std::vector<Request> requests;
  on_all_ranks([&] {
    if (is_first_rank()) {
      arguments = with_calibration_files(arguments);
      check_destination(arguments, "output");
    }
    for (const Arguments& split : vary({arguments.with("output", {})}, "space-ranks", space_ranks_from(given))) {
      requests.push_back(
          real_request(requests.empty() ? split : split.with("slices", Value{concat(requests[0].slices), "--slices"})));
    }
  });
  Measurements measured = run_on_ranks(arguments, Task::measure, requests[0]).measurements.value();
  for (std::size_t i = 0; i < requests.size() && requests.size() > 1; ++i) {
    measured.space_costs.push_back(
        i == 0 ? measured.cost : run_on_ranks(arguments, Task::measure, requests[i]).measurements.value().cost);
  }
  if (is_first_rank()) {
    const Calibration calibration = make_calibration(measured, requests[0], hosts);
    write_file(arguments.text("output"), platform_of(calibration).text);
    deliver(arguments, calibration, calibration_text(calibration) + labelled("platform", arguments.text("output")));
  }
  return done;
}

} // namespace parareal::cli
