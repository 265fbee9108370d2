#include "analysis/calibration.hpp"
#include "analysis/paper.hpp"
#include "analysis/recommendation.hpp"
#include "analysis/run_summary.hpp"
#include "analysis/sweep.hpp"
#include "cli/console.hpp"
#include "cli/grid.hpp"
#include "cli/handlers.hpp"
#include "cli/job_options.hpp"
#include "cli/receipts.hpp"
#include "jobs/launch/launch.hpp"
#include "jobs/results/output_directory.hpp"
#include "numerics/io/words.hpp"
#include "runtime/support/files.hpp"
#include "runtime/support/limits.hpp"
#include "simulator/chooser.hpp"
#include "simulator/cluster.hpp"
#include "simulator/simulate.hpp"
#include "system/json.hpp"
#include "system/machine.hpp"

#include <fmt/format.h>
#include <iostream>
#include <set>

namespace parareal::cli {
namespace {

namespace fs = std::filesystem;

std::optional<Calibration> calibration_from(const Arguments& arguments) {
  return arguments.has("calibration") ? std::optional(read_calibration(arguments.text("calibration"))) : std::nullopt;
}

JobSpec simulated_job(const Arguments& arguments, const std::optional<Calibration>& calibration) {
  Arguments own = arguments.with("checkpoint", {});
  if (!arguments.has("restarts")) { // a config file may have these for other runs
    for (const char* name : {"checkpoint-interval", "restart-cost", "checkpoint-cost"}) {
      if (arguments.has_flag(name)) {
        arguments.refuse({name}, "needs --restarts");
      }
      own = own.with(name, {});
    }
  }
  JobSpec job = job_from(own, std::nullopt);
  if (calibration) {
    apply_calibration(*calibration, job);
  }
  return job;
}

Workload::Review review_by(const std::optional<Calibration>& calibration, const Arguments& arguments) {
  return [&](const JobSpec& job, const Setup& setup) {
    return calibration ? check_calibration(*calibration, job, setup,
                                           arguments.has("cost-fine") || arguments.has("cost-step") ||
                                               arguments.has("cost-space"))
                       : std::vector<std::string>{};
  };
}

/// On one space's real ranks.
Costs measure_here(const JobSpec& job) {
  if (static_cast<std::size_t>(job.space_ranks) > core_count()) {
    throw InputError(fmt::format(
        "the costs on {} space ranks cannot be measured on the {} cores here; give --cost-space, or a --calibration",
        job.space_ranks, core_count()));
  }
  JobSpec group = job;
  group.ranks = job.space_ranks;
  group.automatic = {};
  group.options.window = job.slices_per_rank();
  group.options.perturbation = {};
  group.options.payload = group.restarts = 0;
  const MeasuredCost cost = launch(Task::measure, group, {}).measurements.value().cost;
  return {cost.fine, cost.coarse, cost.batch, cost.profile};
}

std::vector<Source> platforms_from(const Arguments& arguments, const std::optional<Calibration>& calibration) {
  std::vector<Source> platforms;
  for (const Value& value : arguments.all("platform")) {
    for (const Value& each : fs::exists(value.text) ? std::vector{value} : value.list()) {
      platforms.push_back(Platform::locate(each.text));
    }
  }
  if (platforms.empty()) {
    platforms.push_back(calibration ? platform_of(*calibration) : Platform::locate("altix-ice"));
  }
  return platforms;
}

Record run_program(const Arguments& arguments, const JobSpec& job, const Platform& platform,
                   const Placement& placement) {
  std::ostream& stream = arguments.text("json") == "-" ? std::cerr : std::cout;
  const OptionValues options = program_options(job, [&](const std::string& name) { return arguments.has(name); });
  return simulate_program(job, options, platform, placement, [&](std::string_view text) {
    show_status("");
    stream << text << std::flush;
  });
}

/// Released scripts and config files say `nodes`, which other commands take for the mesh's.
Value hosts_from(const Arguments& arguments) {
  if (arguments.has_flag("hosts") && arguments.has_flag("nodes")) {
    arguments.exclude("hosts", {"nodes"});
  }
  const bool by_nodes = arguments.has_flag("nodes") || (arguments.has("nodes") && !arguments.has("hosts"));
  return arguments.required(by_nodes ? "nodes" : "hosts");
}

std::vector<Value> seeds_from(const Arguments& arguments) {
  arguments.exclude("seeds", {"seed"});
  std::vector<Value> seeds = arguments.list("seed");
  const std::size_t count = arguments.count("seeds", 1, limits::sweep_runs).value_or(0);
  for (std::size_t seed = 0; seed < count; ++seed) {
    seeds.push_back({std::to_string(seed), "--seeds"});
  }
  return seeds;
}

std::vector<JobSpec> grid_from(const Arguments& arguments, const std::optional<Calibration>& calibration) {
  std::vector<Arguments> grid{arguments.with("output", {})};
  grid = vary(grid, "jitter", arguments.list("jitter"));
  grid = vary(grid, "slow-rank", arguments.all("slow-rank"));
  grid = vary(grid, "stall", arguments.all("stall"));
  grid = vary(grid, "ranks", arguments.list("ranks"));
  if (arguments.list("coarse").size() > 1 && arguments.has("cost-coarse") && !arguments.has_flag("cost-step")) {
    throw InputError("--cost-coarse is the cost of one G; to compare several, give --cost-step or no costs");
  }
  if (space_ranks_from(arguments).size() > 1 && !arguments.has_flag("cost-space")) {
    arguments.refuse({"cost-fine", "cost-step"},
                     "holds for one number of space ranks; to compare several, give --cost-space or a --calibration");
  }
  const std::vector<Arguments> bases = vary(grid, "coarse", arguments.list("coarse"));
  grid = vary_split_and_schedule(bases, arguments);
  add_space_alone(grid, bases, arguments);
  grid = vary(grid, "checkpoint-interval",
              arguments.has("restarts") ? arguments.list("checkpoint-interval") : std::vector<Value>{});
  grid = vary(grid, "seed", seeds_from(arguments));
  std::vector<JobSpec> jobs(grid.size());
  std::ranges::transform(grid, jobs.begin(), [&](const Arguments& point) { return simulated_job(point, calibration); });
  if (splits_states(arguments)) { // space alone comes up more than once
    std::set<std::string> seen;
    std::erase_if(jobs, [&](const JobSpec& job) { return !seen.insert(json_line(job)).second; });
  }
  require_use_of_levels(arguments, jobs);
  return jobs;
}

/// --output stands for a --csv and a --json in that directory.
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

} // namespace

int simulate_command(const Arguments& arguments) {
  const std::optional<Calibration> calibration = calibration_from(arguments);
  JobSpec job = simulated_job(arguments, calibration);
  require_use_of_levels(arguments, {&job, 1});
  const Placement placement = placement_from(arguments);
  if (!job.program && !arguments.operands().empty()) {
    throw InputError("unexpected argument '" + arguments.operands()[0] + "'; only a --program takes arguments");
  }
  const std::vector<Source> platforms = platforms_from(arguments, calibration);
  if (platforms.size() > 1) {
    arguments.required("platform").fail("takes one platform here; 'parareal sweep' compares several");
  }
  const Platform platform(platforms[0]);
  (void)place_ranks(platform, placement, job.ranks);
  check_destinations(arguments);
  const std::unique_ptr<DirectoryLock> output = claim_output(job);

  show_status("setting up");
  const Network network = job.program ? Network{} : network_of(platform, placement, job.ranks);
  job = Chooser()(job, network);
  const Workload::Review review = review_by(calibration, arguments);
  const std::unique_ptr<Workload> workload =
      job.program ? nullptr : std::make_unique<Workload>(job, review, measure_here);
  if (workload) {
    std::ranges::for_each(workload->setup().warnings, warn); // full numerics may take long
  }
  show_status(fmt::format("simulating {} ranks", job.ranks));
  Record record =
      workload ? simulate(job, *workload, platform, placement) : run_program(arguments, job, platform, placement);
  job.solver = record.job.solver;
  if (!workload) {
    std::ranges::copy(review(job, {}), std::back_inserter(record.warnings));
  } else if (const auto hint = hint_at_auto(job, workload->setup(), network); hint && record.converged) {
    record.notes.push_back(*hint);
  }
  deliver(arguments, record, summary_of(record));
  return record.converged ? done : not_converged;
}

int sweep_command(const Arguments& given) {
  const auto output = given.has("output") ? std::make_unique<DirectoryLock>(given.text("output"), "output") : nullptr;
  const Arguments arguments = with_sweep_files(given);
  const std::optional<Calibration> calibration = calibration_from(arguments);
  const std::string target = arguments.text("csv", arguments.text("json", "-"));
  const Sweep sweep{
      grid_from(arguments, calibration),
      platforms_from(arguments, calibration),
      placement_from(arguments),
      arguments.count("jobs", 1, limits::sweep_jobs).value_or(core_count()),
      (target == "-" || target.starts_with("/dev/") ? "sweep" : target) + ".partial",
      [](std::size_t finished, std::size_t all) { show_status(fmt::format("{} of {} runs", finished, all)); },
      review_by(calibration, arguments),
      measure_here};
  check_destinations(arguments);
  if (fs::exists(sweep.journal)) {
    std::cerr << "going on from " << sweep.journal << '\n';
  }
  show_status("setting up");
  const SweepResult result = run_sweep(sweep);
  std::string summary = text_of(sweep_table(result));
  for (const Recommendation& recommendation : result.recommendations) {
    summary += "\nRecommendation. " + recommendation.text + '\n';
  }
  if (arguments.has("csv")) {
    write_file(arguments.text("csv"), csv_of(result.runs));
    summary += labelled("csv", arguments.text("csv"));
  }
  deliver(arguments, result, summary);
  fs::remove(sweep.journal);
  return std::ranges::any_of(result.runs, &SweepRun::converged) ? done : not_converged;
}

int platform_command(const Arguments& arguments) {
  Cluster cluster{.nodes = hosts_from(arguments).count(1, limits::hosts)};
  cluster.cores = arguments.count("cores", 1, limits::ranks).value_or(cluster.cores);
  cluster.bandwidth = arguments.has("bandwidth") ? arguments.required("bandwidth").bandwidth() : cluster.bandwidth;
  cluster.latency = arguments.has("latency") ? arguments.required("latency").seconds() : cluster.latency;
  if (const auto topology = arguments.get("topology")) {
    cluster.topology = static_cast<Topology>(topology->choice({"flat", "fat-tree", "torus", "dragonfly"}));
  }
  if ((to_real(arguments.text("bandwidth")) && cluster.bandwidth < 1e4) ||
      (to_real(arguments.text("latency")) && cluster.latency >= 1)) {
    warn("without a unit, --bandwidth is in bytes per second and --latency in seconds");
  }
  const std::string xml = platform_xml(cluster);
  const std::string path = arguments.text("output", "-");
  check_destinations(arguments);
  if (path != "-") {
    check_destination(arguments, "output");
    write_file(path, xml);
  }
  deliver(arguments, WrittenPlatform{cluster.nodes, cluster.nodes * cluster.cores, xml},
          path == "-" ? xml : labelled("platform", path));
  return done;
}

int paper_command(const Arguments& arguments) {
  const auto shipped = [](const char* name) {
    const Command& simulate = *std::ranges::find(commands(), "simulate", &Command::name);
    return Arguments(simulate, {"--config", installed(PARAREAL_SHARE "/configs") / name});
  };
  const auto table = [&](const char* name) {
    return job_from(shipped(name).with("nodes", arguments.get("nodes")), std::nullopt);
  };
  check_destinations(arguments);
  const PaperResult result = rerun_paper(
      {{table("table1.ini"), table("table2.ini")}, job_from(shipped("table2-resembling.ini"), std::nullopt)},
      show_status);
  std::string summary;
  for (const Table& each : paper_tables(result)) {
    summary += text_of(each) + '\n';
  }
  deliver(arguments, result, summary + result.verdict + '\n');
  return done;
}

} // namespace parareal::cli
