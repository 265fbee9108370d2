#include "simulator/clusters/description.hpp"

#include "numerics/io/words.hpp"
#include "parareal/errors.hpp"
#include "runtime/support/text.hpp"
#include "simulator/clusters/measured_link.hpp"
#include "simulator/clusters/slurm_files.hpp"

#include <fmt/format.h>

namespace parareal {
namespace {

/// Hardly any network passes a message between two nodes in fewer seconds than this.
constexpr double least_network_latency = 0.55e-6;

/// Returns the basis of a value that the user may have given, or else a file may have had.
std::string basis_of(bool is_given, const char* how, const std::string& file) {
  return is_given ? "given" : file.empty() ? "assumed" : concat(how, ' ', file);
}

/// Removes the nodes that are not in a partition. Throws InputError if the files know no such partition.
void keep_partition(SlurmCluster& slurm, const std::string& name) {
  slurm.partitions.erase("");
  if (!slurm.partitions.contains(name)) {
    std::string known;
    std::ranges::for_each(slurm.partitions, [&](const auto& each) { known += ", " + each.first; });
    throw InputError(concat("--partition: the files have no partition ", shown(name),
                            known.empty() ? "" : ", but only" + known.substr(1)));
  }
  std::set<std::string> members = slurm.partitions.at(name);
  for (const auto* groups : {&slurm.node_sets, &slurm.features}) {
    for (const auto& [group, nodes] : *groups) {
      if (members.contains(group)) {
        members.insert(nodes.begin(), nodes.end());
      }
    }
  }
  const bool has_all = std::ranges::any_of(members, [](const std::string& each) { return same_word(each, "all"); });
  std::erase_if(slurm.nodes, [&](const auto& node) { return !has_all && !members.contains(node.first); });
  if (slurm.nodes.empty()) {
    throw InputError("--partition: the files have no node of the partition " + shown(name));
  }
}

/// Gives the cluster Slurm's switches, and wires each of its named nodes to the first that lists it.
void add_switches(const SlurmCluster& slurm, Cluster& cluster, std::vector<std::string>& warnings) {
  std::map<std::string, std::size_t> numbers;
  std::map<std::string, std::size_t> leaves;
  std::ranges::for_each(slurm.switches, [&](const auto& each) { numbers.try_emplace(each.first, numbers.size()); });
  for (const auto& [name, each] : slurm.switches) {
    std::vector<std::size_t>& below = cluster.switches.emplace_back();
    for (const std::string& child : each.switches) {
      if (!numbers.contains(child) || child == name) {
        throw InputError(concat(slurm.topology_file, ": the switch ", shown(child), " below ", shown(name),
                                " has no line of its own"));
      }
      below.push_back(numbers.at(child));
    }
    for (const std::string& node : each.nodes) {
      leaves.try_emplace(node, numbers.at(name));
    }
  }
  std::size_t unwired = 0;
  for (Cluster::Node& node : cluster.named_nodes) {
    node.leaf = leaves.contains(node.name) ? std::optional(leaves.at(node.name)) : std::nullopt;
    unwired += node.leaf ? 0U : 1U;
  }
  if (unwired > 0 && !slurm.switches.empty()) {
    warnings.push_back(
        concat(slurm.topology_file, " has no switch for ", unwired, " of the nodes, so they get one above all others"));
  }
}

/// Gives the cluster its nodes, their cores and their wiring.
void add_nodes_and_wiring(const ClusterSources& sources, SlurmCluster slurm, Cluster& cluster,
                          std::vector<std::string>& warnings) {
  using Known = SlurmCluster::Known;
  if (slurm.nodes.empty()) {
    for (const auto& [name, each] : slurm.switches) {
      std::ranges::for_each(each.nodes,
                            [&](const std::string& node) { slurm.add(node, {.file = slurm.topology_file}); });
    }
  }
  if (sources.partition) {
    keep_partition(slurm, *sources.partition);
  }
  std::map<std::size_t, std::size_t> nodes_by_cores;
  SlurmCluster::Node least_known{.known = slurm.nodes.empty() ? Known::not_at_all : Known::as_cores};
  for (const auto& [name, node] : slurm.nodes) {
    cluster.named_nodes.push_back({name, sources.cores.value_or(node.cores)});
    ++nodes_by_cores[cluster.named_nodes.back().cores];
    least_known = node.known <= least_known.known ? node : least_known;
  }
  cluster.nodes = sources.nodes.value_or(slurm.nodes.empty() ? cluster.nodes : slurm.nodes.size());
  cluster.cores = sources.cores.value_or(
      slurm.nodes.empty() ? cluster.cores : std::ranges::max_element(nodes_by_cores, {}, [](const auto& each) {
                                              return each.second;
                                            })->first);
  cluster.topology = sources.topology.value_or(Topology::flat);
  if (cluster.nodes != slurm.nodes.size() ||
      sources.topology) { // The user asks for a cluster that is only like theirs.
    cluster.named_nodes.clear();
  } else {
    add_switches(slurm, cluster, warnings);
  }
  if (!sources.cores && !slurm.nodes.empty() && least_known.known != Known::as_cores) {
    warnings.emplace_back(least_known.known == Known::as_cpus
                              ? "the files do not say whether a CPU is a core or a hardware thread, so each is taken "
                                "for a core; if it is not, give --cores"
                              : "the files do not give the cores of all nodes, so those get one; give --cores, or the "
                                "output of 'scontrol show nodes'");
  }
  const bool is_uniform = nodes_by_cores.size() < 2 || cluster.named_nodes.empty();
  cluster.facts = {
      {"nodes", concat(cluster.nodes), basis_of(sources.nodes.has_value(), "read from", least_known.file)},
      {"cores per node",
       is_uniform ? concat(cluster.cores)
                  : concat(nodes_by_cores.begin()->first, " to ", nodes_by_cores.rbegin()->first),
       basis_of(sources.cores.has_value(),
                least_known.known == Known::as_cpus ? "assumed to be the CPUs in" : "read from",
                least_known.known == Known::not_at_all ? "" : least_known.file)},
      {"speed of the cores", "all alike", "assumed"},
      {"wiring",
       cluster.switches.empty() ? topology_names.at(static_cast<std::size_t>(cluster.topology))
                                : concat(cluster.switches.size(), " switches"),
       basis_of(sources.topology.has_value(), "read from", cluster.switches.empty() ? "" : slurm.topology_file)}};
  if (cluster.switches.size() > 1) {
    cluster.facts.push_back(
        {"links between switches", fmt::format("never congested, {:g} us each", 1e6 * switch_latency), "assumed"});
  }
}

/// Adds the facts on a link whose `latency` and `bandwidth` are settled.
void add_link_facts(const char* where, const MeasuredLink& link, std::pair<double, bool> latency_and_given,
                    std::pair<double, bool> bandwidth_and_given, Cluster& cluster) {
  const std::map<double, double>& points = link.curve.points;
  cluster.facts.insert(
      cluster.facts.end(),
      {{concat("latency ", where), fmt::format("{:.3g} us", 1e6 * latency_and_given.first),
        basis_of(latency_and_given.second, "measured in", link.times_file)},
       {concat("bandwidth ", where), fmt::format("{:.4g} GB/s", bandwidth_and_given.first / 1e9),
        basis_of(bandwidth_and_given.second, "measured in", link.bandwidth_file)},
       {concat("times by size ", where),
        points.empty() ? "latency + size / bandwidth"
                       : fmt::format("{} sizes up to {:.0f} bytes", points.size(), points.rbegin()->first),
        basis_of(false, "measured in", link.times_file)}});
}

/// Reads the benchmarks within a node. No link is shared there, so a bandwidth becomes that of one pair of ranks.
std::vector<BenchmarkTable> tables_within_node(const std::vector<LoadedFile>& files,
                                               std::vector<std::string>& warnings) {
  std::vector<BenchmarkTable> tables;
  for (const LoadedFile& file : files) {
    if (!is_benchmark_output(file)) {
      refuse_kind(file, "the output of the OSU or Intel MPI benchmarks with its headings");
    }
    std::ranges::copy(read_benchmark_output(file, warnings), std::back_inserter(tables));
  }
  for (BenchmarkTable& table : tables) {
    std::ranges::for_each(table.values, [&](auto& each) { each.second /= table.pairs; });
    table.pairs = 1;
  }
  return tables;
}

} // namespace

Cluster cluster_from(const ClusterSources& sources, std::vector<std::string>& warnings) {
  SlurmCluster slurm;
  std::vector<BenchmarkTable> tables;
  std::string slurm_file;
  for (const LoadedFile& file : sources.files) {
    if (is_benchmark_output(file)) {
      std::ranges::copy(read_benchmark_output(file, warnings), std::back_inserter(tables));
    } else if (read_slurm_file(file, slurm)) {
      slurm_file = file.name;
    } else {
      refuse_kind(file, "the output of the OSU or Intel MPI benchmarks with its headings, a slurm.conf, a "
                        "topology.conf, or the output of sinfo or of scontrol show nodes");
    }
  }
  if (!slurm_file.empty() && slurm.nodes.empty() && slurm.switches.empty() && !sources.nodes) {
    throw InputError(slurm_file + " lists no nodes" + (slurm.warnings.empty() ? "" : ": " + slurm.warnings[0]));
  }
  std::ranges::copy(slurm.warnings, std::back_inserter(warnings));

  Cluster cluster;
  add_nodes_and_wiring(sources, slurm, cluster, warnings);
  const MeasuredLink between = measured_link(tables, sources.bandwidth, warnings);
  const MeasuredLink within = measured_link(tables_within_node(sources.local_files, warnings), std::nullopt, warnings);
  cluster.set_curves({between.curve, within.curve});
  if (!between.curve.points.empty() && cluster.latency < least_network_latency) {
    warnings.push_back(between.times_file +
                       " has so low a latency that it may be from within one node; if so, give it with --from-local");
  }
  cluster.latency = sources.latency.value_or(cluster.latency);
  cluster.bandwidth = sources.bandwidth.value_or(between.bandwidth.value_or(cluster.bandwidth));
  cluster.local_bandwidth = within.bandwidth.value_or(cluster.local_bandwidth);
  add_link_facts("between nodes", between, {cluster.latency, sources.latency.has_value()},
                 {cluster.bandwidth, sources.bandwidth.has_value()}, cluster);
  add_link_facts("within a node", within, {cluster.local_latency, false}, {cluster.local_bandwidth, false}, cluster);
  if (sources.files.empty() && sources.local_files.empty()) {
    cluster.facts.clear(); // The user's own options say all there is to say.
  }
  return cluster;
}

} // namespace parareal
