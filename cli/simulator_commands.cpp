#include "base/files.hpp"
#include "base/limits.hpp"
#include "calibration.hpp"
#include "cluster.hpp"
#include "console.hpp"
#include "handlers.hpp"
#include "io/words.hpp"
#include "job/machine.hpp"
#include "job/results.hpp"
#include "job_options.hpp"
#include "paper.hpp"
#include "recommendation.hpp"
#include "run_summary.hpp"
#include "simulate.hpp"
#include "sweep.hpp"

#include <fmt/format.h>
#include <iostream>

namespace parareal::cli {
namespace {

namespace fs = std::filesystem;

std::optional<Json> calibration_from(const Arguments& arguments) {
  return arguments.has("calibration") ? std::optional(read_calibration(arguments.text("calibration"))) : std::nullopt;
}

JobSpec simulated_job(const Arguments& arguments, const std::optional<Json>& calibration) {
  JobSpec job = job_from(arguments, std::nullopt);
  if (calibration) {
    std::ranges::for_each(apply_calibration(*calibration, job), warn);
  }
  return job;
}

std::vector<Source> platforms_from(const Arguments& arguments, const std::optional<Json>& calibration) {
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

Program program_from(const Arguments& arguments, const Options& options) {
  arguments.refuse({"problem",       "nodes",        "min-cell", "mesh",      "dirichlet", "flux",  "robin",
                    "diffusivity",   "source",       "mass",     "stiffness", "system",    "input", "input-values",
                    "output-matrix", "initial",      "slices",   "t-start",   "t-end",     "fine",  "coarse",
                    "fine-steps",    "coarse-steps", "verify",   "output",    "numerics"},
                   "contradicts --program, which brings its own problem");
  const auto given = [&](const char* name, auto value) {
    return arguments.has(name) ? std::optional(value) : std::nullopt;
  };
  std::ostream& stream = arguments.text("json") == "-" ? std::cerr : std::cout;
  return {arguments.text("program"),
          arguments.operands(),
          {given("schedule", options.schedule), given("tolerance", options.tolerance),
           given("max-iterations", options.max_iterations), given("window", options.window)},
          [&stream](std::string_view text) {
            show_status("");
            stream << text << std::flush;
          }};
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

std::vector<JobSpec> grid_from(const Arguments& arguments, const std::optional<Json>& calibration) {
  std::vector<Arguments> grid{arguments.with("output", {})};
  grid = vary(grid, "jitter", arguments.list("jitter"));
  grid = vary(grid, "slow-rank", arguments.all("slow-rank"));
  grid = vary(grid, "stall", arguments.all("stall"));
  grid = vary(grid, "ranks", arguments.list("ranks"));
  grid = vary(grid, "schedule",
              arguments.has("schedule") ? arguments.list("schedule") : Value{"sync,pipelined,async,eager", ""}.list());
  grid = vary(grid, "seed", seeds_from(arguments));
  std::vector<JobSpec> jobs(grid.size());
  std::ranges::transform(grid, jobs.begin(), [&](const Arguments& point) { return simulated_job(point, calibration); });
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
  const std::optional<Json> calibration = calibration_from(arguments);
  const JobSpec job = simulated_job(arguments, calibration);
  const Placement placement = placement_from(arguments);
  const bool reduce = reduce_from(arguments);
  const std::optional program =
      arguments.has("program") ? std::optional(program_from(arguments, job.options)) : std::nullopt;
  if (!program && !arguments.operands().empty()) {
    throw InputError("unexpected argument '" + arguments.operands()[0] + "'; only a --program takes arguments");
  }
  const std::vector<Source> platforms = platforms_from(arguments, calibration);
  if (platforms.size() > 1) {
    arguments.required("platform").fail("takes one platform here; 'parareal sweep' compares several");
  }
  const Platform platform(platforms[0]);
  (void)place_ranks(platform, placement, job.ranks);
  check_destinations(arguments);
  check_output(job);

  show_status("setting up");
  const std::unique_ptr<Workload> workload = program ? nullptr : std::make_unique<Workload>(job, reduce);
  if (workload) {
    std::ranges::for_each(workload->setup().warnings, warn); // full numerics may take long
  }
  show_status(fmt::format("simulating {} ranks", job.ranks));
  const Json record =
      program ? simulate(job, *program, platform, placement) : simulate(job, *workload, platform, placement);
  deliver(arguments, record, summary_of(record));
  return record["converged"] ? done : not_converged;
}

int sweep_command(const Arguments& given) {
  const Arguments arguments = with_sweep_files(given);
  const std::optional<Json> calibration = calibration_from(arguments);
  const std::string target = arguments.text("csv", arguments.text("json", "-"));
  const Sweep sweep{
      grid_from(arguments, calibration),
      platforms_from(arguments, calibration),
      placement_from(arguments),
      reduce_from(arguments),
      arguments.count("jobs", 1, limits::sweep_jobs).value_or(core_count()),
      (target == "-" || target.starts_with("/dev/") ? "sweep" : target) + ".partial",
      [](std::size_t finished, std::size_t all) { show_status(fmt::format("{} of {} runs", finished, all)); }};
  check_destinations(arguments);
  if (fs::exists(sweep.journal)) {
    std::cerr << "going on from " << sweep.journal << '\n';
  }
  show_status("setting up");
  const Json result = run_sweep(sweep);
  std::string summary = text_of(sweep_table(result));
  for (const Json& recommendation : result["recommendations"]) {
    summary += "\nRecommendation. " + recommendation["text"].get<std::string>() + '\n';
  }
  if (arguments.has("csv")) {
    write_file(arguments.text("csv"), csv_of(result["runs"]));
    summary += labelled("csv", arguments.text("csv"));
  }
  deliver(arguments, result, summary);
  fs::remove(sweep.journal);
  return std::ranges::any_of(result["runs"], [](const Json& run) { return run["converged"] == true; }) ? done
                                                                                                       : not_converged;
}

int platform_command(const Arguments& arguments) {
  Cluster cluster{.nodes = arguments.required("nodes").count(1, limits::hosts)};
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
  deliver(arguments, {{"hosts", cluster.nodes}, {"cores", cluster.nodes * cluster.cores}, {"xml", xml}},
          path == "-" ? xml : labelled("platform", path));
  return done;
}

int paper_command(const Arguments& arguments) {
  const auto table = [&](const char* name) {
    const Command& simulate = *std::ranges::find(commands(), "simulate", &Command::name);
    return job_from(Arguments(simulate, {"--config", installed(PARAREAL_SHARE "/configs") / name})
                        .with("nodes", arguments.get("nodes")),
                    std::nullopt);
  };
  check_destinations(arguments);
  const Json result = rerun_paper({table("table1.ini"), table("table2.ini")}, show_status);
  std::string summary;
  for (const Table& each : paper_tables(result)) {
    summary += text_of(each) + '\n';
  }
  deliver(arguments, result, summary + result["verdict"].get<std::string>() + '\n');
  return done;
}

} // namespace parareal::cli
