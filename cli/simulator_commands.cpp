// The commands that simulate a cluster or describe one: simulate, sweep, platform and paper.
#include "analysis/calibration.hpp"
#include "analysis/paper.hpp"
#include "analysis/recommendation.hpp"
#include "analysis/run_summary.hpp"
#include "analysis/sweep.hpp"
#include "cli/console.hpp"
#include "cli/grid.hpp"
#include "cli/handlers.hpp"
#include "cli/receipts.hpp"
#include "cli/typed_options.hpp"
#include "jobs/launch/launch.hpp"
#include "jobs/results/output_directory.hpp"
#include "numerics/io/words.hpp"
#include "runtime/support/files.hpp"
#include "runtime/support/limits.hpp"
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

/// Reads the file that --calibration names. Returns null if that option was not given.
std::unique_ptr<Calibration> calibration_from(const Arguments& arguments) {
  return arguments.has("calibration") ? std::make_unique<Calibration>(read_calibration(arguments.text("calibration")))
                                      : nullptr;
}

/// Reads the request for one simulated run. It drops --checkpoint, since a simulation never touches that directory.
/// Without --restarts, it refuses the flags that only matter for restarts.
Request simulated_request(const Arguments& arguments, const Calibration* calibration) {
  Arguments own = arguments.with("checkpoint", {});
  if (!arguments.has("restarts")) { // A config file may have these options for other runs.
    for (const char* name : {"checkpoint-interval", "restart-cost", "checkpoint-cost"}) {
      if (arguments.has_flag(name)) {
        arguments.refuse({name}, "needs --restarts");
      }
      own = own.with(name, {});
    }
  }
  return request_from(own, std::nullopt, calibration);
}

/// Loads the XML of each platform that --platform names. Without that option, it returns the calibration's platform, or
/// else altix-ice.
std::vector<LoadedFile> platforms_from(const Arguments& arguments, const Calibration* calibration) {
  std::vector<LoadedFile> platforms;
  for (const Value& value : arguments.all("platform")) {
    for (const Value& each : fs::exists(value.text) ? std::vector{value} : value.list()) {
      platforms.push_back(Platform::locate(each.text));
    }
  }
  if (platforms.empty()) {
    platforms.push_back(calibration != nullptr ? platform_of(*calibration) : Platform::locate("altix-ice"));
  }
  return platforms;
}

/// Simulates the user's own --program, and passes on what it prints. Its output goes to standard error if JSON is going
/// to standard output.
Record run_program(const Arguments& arguments, const LocalRun& run, const Platform& platform,
                   const Placement& placement) {
  std::ostream& stream = arguments.text("json") == "-" ? std::cerr : std::cout;
  const OptionValues options = program_options(run.plan, [&](const std::string& name) { return arguments.has(name); });
  return simulate_program(run, options, platform, placement, [&](std::string_view text) {
    show_status("");
    stream << text << std::flush;
  });
}

/// Returns the number of hosts for `platform`, from --hosts or from its other name --nodes. Released scripts and config
/// files say `nodes`, which other commands take for the size of the mesh. A flag wins over a config file, and within a
/// file `hosts` wins.
Value hosts_from(const Arguments& arguments) {
  if (arguments.has_flag("hosts") && arguments.has_flag("nodes")) {
    arguments.exclude("hosts", {"nodes"});
  }
  const bool by_nodes = arguments.has_flag("nodes") || (arguments.has("nodes") && !arguments.has("hosts"));
  return arguments.required(by_nodes ? "nodes" : "hosts");
}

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

/// Returns the requests of a sweep, one for each combination of the values of the options that take lists.
std::vector<Request> grid_from(const Arguments& arguments, const Calibration* calibration) {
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
  std::vector<Request> requests(grid.size());
  std::ranges::transform(grid, requests.begin(),
                         [&](const Arguments& point) { return simulated_request(point, calibration); });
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

} // namespace

int simulate_command(const Arguments& arguments) {
  const std::unique_ptr<Calibration> calibration = calibration_from(arguments);
  const Request request = simulated_request(arguments, calibration.get());
  require_use_of_levels(arguments, {&request, 1});
  const Placement placement = placement_from(arguments);
  if (!request.program && !arguments.operands().empty()) {
    throw InputError("unexpected argument '" + arguments.operands()[0] + "'; only a --program takes arguments");
  }
  const std::vector<LoadedFile> platforms = platforms_from(arguments, calibration.get());
  if (platforms.size() > 1) {
    arguments.required("platform").fail("takes one platform here; 'parareal sweep' compares several");
  }
  const Platform platform(platforms[0]);
  (void)place_ranks(platform, placement, request.ranks);
  check_destinations(arguments);
  check_output_directory(arguments);
  const std::unique_ptr<DirectoryLock> output = claim_output(request);

  show_status("setting up");
  const PlanContext context{Purpose::simulate, calibration.get(),
                            request.program ? Network{} : network_of(platform, placement, request.ranks)};
  const LocalRun run = LocalSite({measure_on_real_ranks}).prepare(request, context);
  std::ranges::for_each(run.equations->warnings, warn); // They are shown now, since full numerics may take long.
  std::ranges::for_each(run.plan.warnings, warn);
  show_status(fmt::format("simulating {} ranks", request.ranks));
  Record record =
      request.program ? run_program(arguments, run, platform, placement) : simulate(run, platform, placement);
  if (!request.program) {
    add_hint(record, hint_at_auto(request, run.plan, *run.equations, context));
  }
  deliver(arguments, record, summary_of(record));
  return record.converged ? done : not_converged;
}

int sweep_command(const Arguments& given) {
  const auto output = given.has("output") ? std::make_unique<DirectoryLock>(given.text("output"), "output") : nullptr;
  const Arguments arguments = with_sweep_files(given);
  const std::unique_ptr<Calibration> calibration = calibration_from(arguments);
  const std::string target = arguments.text("csv", arguments.text("json", "-"));
  const SweepRequest sweep{
      grid_from(arguments, calibration.get()),
      platforms_from(arguments, calibration.get()),
      placement_from(arguments),
      calibration.get(),
      arguments.count("jobs", 1, limits::sweep_jobs).value_or(core_count()),
      (target == "-" || target.starts_with("/dev/") ? "sweep" : target) + ".partial",
      [](std::size_t finished, std::size_t all) { show_status(fmt::format("{} of {} runs", finished, all)); }};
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
    return request_from(shipped(name).with("nodes", arguments.get("nodes")), std::nullopt);
  };
  check_destinations(arguments);
  const PaperResult result = rerun_paper(
      {{table("table1.ini"), table("table2.ini")}, request_from(shipped("table2-resembling.ini"), std::nullopt)},
      show_status);
  std::string summary;
  for (const Table& each : paper_tables(result)) {
    summary += text_of(each) + '\n';
  }
  deliver(arguments, result, summary + result.verdict + '\n');
  return done;
}

} // namespace parareal::cli
