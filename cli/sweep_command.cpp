// The command `sweep`, which simulates a grid of runs and recommends one.
#include "analysis/rank_table.hpp"
#include "analysis/recommendation.hpp"
#include "analysis/sweep.hpp"
#include "cli/console.hpp"
#include "cli/grid.hpp"
#include "cli/handlers.hpp"
#include "cli/job_command.hpp"
#include "cli/typed_options.hpp"
#include "runtime/support/directory_lock.hpp"
#include "runtime/support/files.hpp"
#include "runtime/support/limits.hpp"
#include "system/json.hpp"
#include "system/machine.hpp"

#include <fmt/format.h>
#include <iostream>
#include <set>

namespace parareal::cli {
namespace {

namespace fs = std::filesystem;

/// Returns the random seeds of a sweep: the values of --seed, or 0 to N − 1 for --seeds N. It is empty without either.
std::vector<Value> seeds_from(const Arguments& arguments) {
  arguments.exclude("seeds", {"seed"});
  std::vector<Value> seeds = arguments.list("seed");
  const std::size_t count = arguments.count("seeds", 1, limits::sweep_runs).value_or(0);
  for (std::size_t seed = 0; seed < count; ++seed) {
    seeds.push_back({std::to_string(seed), "--seeds"});
  }
  return seeds;
}

/// Returns the values of --ranks. A replay has a default: the powers of two below its number of slices, and that
/// number, as far as all platforms have the cores.
std::vector<Value> ranks_from(const Arguments& arguments, const SimulatedJob& job) {
  if (arguments.has("ranks") || job.source() == nullptr) {
    return arguments.list("ranks");
  }
  const Plan& plan = job.source()->plan;
  const auto space_ranks = static_cast<std::size_t>(plan.space_ranks);
  std::size_t most = std::min(arguments.count("slices", 1, limits::slices).value_or(plan.slices),
                              arguments.count("window", 1, limits::slices).value_or(SIZE_MAX));
  for (const LoadedFile& xml : job.platforms()) {
    const Platform platform(xml);
    std::size_t cores = 0;
    for (const exchange::Host& host : platform.hosts()) {
      cores += host.unusable.empty() ? host.cores : 0;
    }
    most = std::min(most, std::max<std::size_t>(cores / space_ranks, 1));
  }
  std::vector<Value> values;
  for (std::size_t ranks = 2; ranks < 2 * most || values.empty(); ranks *= 2) {
    values.push_back({std::to_string(std::min(ranks, most) * space_ranks), "--ranks"});
  }
  return values;
}

/// Whether a point of the grid has one of the usual schedules, and the replayed run could not use it.
bool is_needless(const Arguments& point, const Arguments& arguments, const SimulatedJob& job) {
  return job.source() != nullptr && job.source()->plan.space_ranks > 1 && !arguments.has("schedule") &&
         point.has("schedule") && !rules_of(schedule_named(point.text("schedule"))).repeatable();
}

/// Returns the requests of a sweep, one for each combination of the values of the options that take lists.
std::vector<Request> grid_from(const Arguments& arguments, const SimulatedJob& job) {
  std::vector<Arguments> grid{arguments.with("output", {})};
  grid = vary(grid, "jitter", arguments.list("jitter"));
  grid = vary(grid, "slow-rank", arguments.all("slow-rank"));
  grid = vary(grid, "stall", arguments.all("stall"));
  grid = vary(grid, "ranks", ranks_from(arguments, job));
  grid = vary(grid, "ranks-per-node", arguments.list("ranks-per-node"));
  grid = vary(grid, "iterations", arguments.has_flag("iterations") ? iterations_from(arguments) : std::vector<Value>{});
  if (arguments.list("coarse").size() > 1 && arguments.has("cost-coarse") && !arguments.has_flag("cost-step")) {
    throw InputError(
        "--cost-coarse is the cost of one coarse solver; to compare several, give --cost-step or no costs");
  }
  if (space_ranks_from(arguments).size() > 1 && !arguments.has_flag("cost-space")) {
    arguments.refuse({"cost-fine", "cost-step"},
                     "holds for one number of space ranks; to compare several, give --cost-space or a --calibration");
  }
  const std::vector<Arguments> bases = vary(grid, "coarse", arguments.list("coarse"));
  const bool tells_of_all = job.source() == nullptr || !job.source()->rounds;
  grid = tells_of_all || arguments.has("schedule") ? vary_split_and_schedule(bases, arguments) : bases;
  std::erase_if(grid, [&](const Arguments& point) { return is_needless(point, arguments, job); });
  add_space_alone(grid, bases, arguments);
  grid = vary(grid, "checkpoint-interval",
              arguments.has("restarts") ? arguments.list("checkpoint-interval") : std::vector<Value>{});
  grid = vary(grid, "seed", seeds_from(arguments));
  std::vector<Request> requests(grid.size());
  std::ranges::transform(grid, requests.begin(), [&](const Arguments& point) { return job.request(point); });
  if (splits_states(arguments)) { // The runs that are parallel in space only come up more than once.
    std::set<std::string> seen;
    std::erase_if(requests, [&](const Request& request) { return !seen.insert(json_line(request)).second; });
  }
  require_use_of_levels(arguments, requests);
  return requests;
}

/// Returns the arguments with --csv and --json set to files in the directory of --output, unless they are given or
/// there is no --output. Throws InputError if such a file exists and --overwrite was not given.
Arguments with_sweep_files(Arguments arguments) {
  for (const std::string kind : {"csv", "json"}) {
    if (!arguments.has("output") || arguments.has(kind)) {
      continue;
    }
    const Value file{fs::path(arguments.text("output")) / ("sweep." + kind), "--output"};
    if (fs::exists(file.text) && !arguments.has("overwrite")) {
      file.fail(arguments.text("output") + " holds earlier results; add --overwrite or choose another directory");
    }
    arguments = arguments.with(kind, file);
  }
  return arguments;
}

/// Writes the files that --csv and --job-script ask for, and returns the lines that say so.
std::string write_sweep_files(const Arguments& arguments, const SimulatedJob& job, const SweepResult& result) {
  std::string lines;
  if (arguments.has("csv")) {
    write_file(arguments.text("csv"), csv_of(result.runs));
    lines += labelled("csv", arguments.text("csv"));
  }
  if (const std::string path = arguments.text("job-script"); !path.empty()) {
    const SweepGroup run = run_to_submit(result);
    const JobCommand command = job_command(arguments, job, run);
    write_file(path, job_script(run, command));
    std::error_code ignored; // The script also works without the right to execute it.
    fs::permissions(path, fs::perms::owner_exec, fs::perm_options::add, ignored);
    lines += labelled("job script", path);
    std::ranges::for_each(command.remarks, [&](const std::string& remark) { lines += labelled("", remark); });
  }
  return lines;
}

} // namespace

int sweep_command(const Arguments& given) {
  const auto output = given.has("output") ? std::make_unique<DirectoryLock>(given.text("output"), "output") : nullptr;
  const Arguments arguments = with_sweep_files(given);
  const SimulatedJob job(arguments);
  const std::string target = arguments.text("csv", arguments.text("json", "-"));
  const SweepRequest sweep{
      grid_from(arguments, job),
      job.platforms(),
      job.placement(),
      job.calibration(),
      arguments.count("jobs", 1, limits::sweep_jobs).value_or(core_count()),
      (target == "-" || target.starts_with("/dev/") ? "sweep" : target) + ".partial",
      [](std::size_t finished, std::size_t all) { show_status(fmt::format("{} of {} runs", finished, all)); },
      [&](const LocalRun& run, const Platform& platform) { return job.simulate(run, platform, {}); },
      job.source_key()};
  check_destinations(arguments);
  if (arguments.has("job-script")) {
    require_known_job(job);
  }
  if (fs::exists(sweep.journal)) {
    std::cerr << "going on from " << sweep.journal << '\n';
  }
  show_status("setting up");
  const SweepResult result = run_sweep(sweep);
  std::string summary = text_of(sweep_table(result));
  for (const Recommendation& recommendation : result.recommendations) {
    summary += '\n' + advice_text(recommendation);
  }
  deliver(arguments, result, summary + write_sweep_files(arguments, job, result));
  fs::remove(sweep.journal);
  return std::ranges::any_of(result.runs, &SweepRun::converged) ? done : not_converged;
}

} // namespace parareal::cli
