// The commands that simulate a cluster or describe one: simulate, platform and paper.
#include "analysis/paper.hpp"
#include "analysis/run_summary.hpp"
#include "cli/console.hpp"
#include "cli/handlers.hpp"
#include "cli/receipts.hpp"
#include "cli/simulated_job.hpp"
#include "cli/typed_options.hpp"
#include "jobs/launch/launch.hpp"
#include "jobs/results/output_directory.hpp"
#include "numerics/io/words.hpp"
#include "runtime/support/files.hpp"
#include "runtime/support/limits.hpp"
#include "simulator/clusters/description.hpp"
#include "simulator/simulate.hpp"

#include <fmt/format.h>

namespace parareal::cli {
namespace {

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

/// Reads the files and the values that describe a cluster to `platform`.
ClusterSources cluster_sources(const Arguments& arguments) {
  ClusterSources sources;
  const auto loaded = [](const Value& path) { return load(path.text); };
  std::ranges::transform(arguments.all("from"), std::back_inserter(sources.files), loaded);
  std::ranges::transform(arguments.all("from-local"), std::back_inserter(sources.local_files), loaded);
  if (arguments.has("hosts") || arguments.has_flag("nodes") || sources.files.size() + sources.local_files.size() == 0) {
    sources.nodes = hosts_from(arguments).count(1, limits::hosts);
  }
  sources.cores = arguments.count("cores", 1, limits::ranks);
  sources.partition = arguments.has("partition") ? std::optional(arguments.text("partition")) : std::nullopt;
  sources.bandwidth =
      arguments.has("bandwidth") ? std::optional(arguments.required("bandwidth").bandwidth()) : std::nullopt;
  sources.latency = arguments.has("latency") ? std::optional(arguments.required("latency").seconds()) : std::nullopt;
  if (const auto topology = arguments.get("topology")) {
    sources.topology = static_cast<Topology>(topology->choice({topology_names.begin(), topology_names.end()}));
  }
  return sources;
}

} // namespace

int simulate_command(const Arguments& arguments) {
  const SimulatedJob job(arguments);
  const Request request = job.request(arguments);
  require_use_of_levels(arguments, {&request, 1});
  if (job.platforms().size() > 1) {
    arguments.required("platform").fail("takes one platform here; 'parareal sweep' compares several");
  }
  const Platform platform(job.platforms()[0]);
  (void)place_ranks(platform, job.placement().of(request), request.ranks);
  check_destinations(arguments);
  check_output_directory(arguments);
  const std::unique_ptr<DirectoryLock> output = claim_output(request);

  show_status("setting up");
  const PlanContext context{Purpose::simulate, job.calibration(),
                            request.hides_solvers() ? Network{} : network_of(platform, job.placement(), request.ranks)};
  const LocalRun run = LocalSite({measure_on_real_ranks}).prepare(request, context);
  std::ranges::for_each(run.equations->warnings, warn); // They are shown now, since full numerics may take long.
  std::ranges::for_each(run.plan.warnings, warn);
  show_status(fmt::format("simulating {} ranks", request.ranks));
  Record record = job.simulate(run, platform, program_output(arguments));
  if (!request.hides_solvers()) {
    add_hint(record, hint_at_auto(request, run.plan, *run.equations, context));
  }
  deliver(arguments, record, summary_of(record));
  return record.converged ? done : not_converged;
}

int platform_command(const Arguments& arguments) {
  std::vector<std::string> warnings;
  const Cluster cluster = cluster_from(cluster_sources(arguments), warnings);
  if ((to_real(arguments.text("bandwidth")) && cluster.bandwidth < 1e4) ||
      (to_real(arguments.text("latency")) && cluster.latency >= 1)) {
    warnings.emplace_back("without a unit, --bandwidth is in bytes per second and --latency in seconds");
  }
  const std::string xml = platform_xml(cluster);
  const std::string path = arguments.text("output", "-");
  check_destinations(arguments);
  if (path != "-") {
    check_destination(arguments, "output");
    write_file(path, xml);
  }
  std::size_t cores = cluster.named_nodes.empty() ? cluster.nodes * cluster.cores : 0;
  std::ranges::for_each(cluster.named_nodes, [&](const Cluster::Node& node) { cores += node.cores; });
  using Fact = Cluster::Fact;
  const Table facts = make_table("facts", "The cluster", cluster.facts,
                                 {{"what", &Fact::what}, {"value", &Fact::value}, {"basis", &Fact::basis}});
  deliver(arguments, WrittenPlatform{cluster.nodes, cores, xml, {}, cluster.facts, warnings},
          path == "-" ? xml : (cluster.facts.empty() ? "" : text_of(facts)) + labelled("platform", path));
  return done;
}

PaperResult simulate_paper(const Arguments& arguments) {
  const auto shipped = [](const char* name) {
    const Command& simulate = *std::ranges::find(commands(), "simulate", &Command::name);
    return Arguments(simulate, {"--config", installed(PARAREAL_SHARE "/configs") / name});
  };
  const auto table = [&](const char* name) {
    return request_from(shipped(name).with("nodes", arguments.get("nodes")), std::nullopt);
  };
  return rerun_paper(
      {{table("table1.ini"), table("table2.ini")}, request_from(shipped("table2-resembling.ini"), std::nullopt)},
      show_status);
}

int paper_command(const Arguments& arguments) {
  check_destinations(arguments);
  const PaperResult result = simulate_paper(arguments);
  deliver(arguments, result, text_of(paper_tables(result)) + result.verdict + '\n');
  return done;
}

} // namespace parareal::cli
