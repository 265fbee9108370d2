#include "simulator/cluster.hpp"

#include "numerics/io/markup.hpp"
#include "parareal/errors.hpp"
#include "simulator/curve_properties.hpp"

#include <algorithm>
#include <cmath>
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <numeric>
#include <set>
#include <tuple>

namespace parareal {
namespace {

/// Splits `number` into `count` whole factors, as nearly equal as its divisors allow, in falling order.
std::vector<std::size_t> factors_of(std::size_t number, std::size_t count) {
  std::vector<std::size_t> factors;
  for (; count > 0; --count) {
    auto factor =
        static_cast<std::size_t>(std::pow(static_cast<double>(number), 1 / static_cast<double>(count)) + 1e-6);
    while (number % factor != 0) {
      --factor;
    }
    factors.push_back(factor);
    number /= factor;
  }
  std::ranges::sort(factors, std::greater{});
  return factors;
}

/// Returns the XML attributes that give a <cluster> its topology. A flat cluster or a single node needs none.
std::string topology_attributes(const Cluster& cluster) {
  const auto attributes = [](const char* name, const std::string& parameters) {
    return fmt::format("\n           topology=\"{}\" topo_parameters=\"{}\"", name, parameters);
  };
  if (cluster.topology == Topology::flat || cluster.nodes == 1) {
    return "";
  }
  if (cluster.topology == Topology::fat_tree) {
    const auto sizes = factors_of(cluster.nodes, 2);
    return attributes("FAT_TREE", fmt::format("2;{0},{1};1,{0};1,1", sizes[0], sizes[1]));
  }
  if (cluster.topology == Topology::torus) {
    auto sizes = factors_of(cluster.nodes, 3);
    std::erase(sizes, 1);
    return attributes("TORUS", fmt::format("{}", fmt::join(sizes, ",")));
  }
  const auto sizes = factors_of(cluster.nodes, 4); // In a dragonfly, a chassis needs a router for each group.
  return attributes("DRAGONFLY", fmt::format("{},1;{},1;{},1;{}", sizes[2], sizes[3], sizes[1], sizes[0]));
}

/// Returns the attributes of a <cluster> that describe its links. `links` is their number on the shortest route.
std::string link_attributes(const Cluster& cluster, double links = 2) {
  return fmt::format(R"(bw="{:.6g}Bps" lat="{:.6g}s" loopback_bw="{:.6g}Bps" loopback_lat="{:.6g}s")",
                     cluster.bandwidth, cluster.latency / links, cluster.local_bandwidth, cluster.local_latency);
}

/// Returns the one element of a cluster whose nodes have no names of their own.
std::string uniform_xml(const Cluster& cluster) {
  return fmt::format("  <cluster id=\"cluster\" prefix=\"node-\" suffix=\"\" radical=\"0-{}\" core=\"{}\" "
                     "speed=\"1Gf\"\n           {}{}/>\n",
                     cluster.nodes - 1, cluster.cores,
                     link_attributes(cluster, cluster.topology == Topology::torus ? 1 : 2),
                     topology_attributes(cluster));
}

/// What the nodes of one <cluster> element have in common. A name is the prefix, a number and the suffix.
struct NodeKind {
  std::size_t leaf = 0;
  std::string prefix;
  std::string suffix;
  std::size_t cores = 1;

  bool operator<(const NodeKind& other) const {
    return std::tie(leaf, prefix, suffix, cores) < std::tie(other.leaf, other.prefix, other.suffix, other.cores);
  }
};

/// Returns the numbers of the nodes of each kind. SimGrid needs a number in each name, so one without gets zeros until
/// no other node has it.
std::map<NodeKind, std::set<int>> numbers_by_kind(const Cluster& cluster) {
  constexpr const char* digits = "0123456789";
  constexpr std::size_t most_digits = 9;
  std::map<NodeKind, std::set<int>> kinds;
  std::set<std::string> taken;
  std::ranges::transform(cluster.named_nodes, std::inserter(taken, taken.end()), &Cluster::Node::name);
  for (const Cluster::Node& node : cluster.named_nodes) {
    std::string name = node.name;
    while (node.name.find_first_of(digits) == std::string::npos && taken.contains(name)) {
      name += '0';
    }
    const std::size_t end = name.find_last_of(digits) + 1;
    std::size_t begin = name.find_last_not_of(digits, end - 1) + 1;
    while (begin + 1 < end && (name[begin] == '0' || end - begin > most_digits)) {
      ++begin;
    }
    kinds[{node.leaf.value_or(cluster.switches.size()), name.substr(0, begin), name.substr(end), node.cores}].insert(
        std::stoi(name.substr(begin, end - begin)));
  }
  return kinds;
}

/// Returns numbers in SimGrid's notation, such as "1-4,7".
std::string radical_of(const std::set<int>& numbers) {
  std::string text;
  for (const int number : numbers) {
    text += !numbers.contains(number - 1)   ? fmt::format(",{}", number)
            : !numbers.contains(number + 1) ? fmt::format("-{}", number)
                                            : "";
  }
  return text.substr(1);
}

/// Returns the switches that are below no other, or one of them for each part of the network that is not joined.
std::vector<std::size_t> separate_tops(const std::vector<std::vector<std::size_t>>& switches) {
  std::vector<std::size_t> above(switches.size()); // Following these leads to the one that stands for its part.
  std::iota(above.begin(), above.end(), 0);
  const auto top_of = [&](std::size_t each) {
    while (above[each] != each) {
      each = above[each];
    }
    return each;
  };
  for (std::size_t parent = 0; parent < switches.size(); ++parent) {
    std::ranges::for_each(switches[parent], [&](std::size_t child) { above[top_of(child)] = top_of(parent); });
  }
  std::set<std::size_t> tops;
  std::ranges::transform(above, std::inserter(tops, tops.end()), top_of);
  return {tops.begin(), tops.end()};
}

/// Returns the elements of a cluster with named nodes: a <cluster> for each kind, a zone for each switch, and the links
/// between them. One more switch joins all that would otherwise have no route.
std::string named_xml(const Cluster& cluster) {
  constexpr std::size_t most_zones = 1'000; // SimGrid's time to find the routes grows with the cube of their number.
  const std::map<NodeKind, std::set<int>> kinds = numbers_by_kind(cluster);
  if (kinds.size() + cluster.switches.size() > most_zones) {
    throw InputError(
        fmt::format("the cluster has more than {} switches and kinds of nodes; choose a --partition, or give "
                    "--topology for a regular cluster of its size",
                    most_zones));
  }
  std::vector<std::vector<std::size_t>> switches = cluster.switches;
  switches.push_back(separate_tops(cluster.switches));
  std::string zones;
  std::string links;
  std::string routes;
  std::size_t joined = 0;
  const auto join = [&](const std::string& from, std::size_t to, double latency) {
    links += fmt::format(
        "  <link id=\"uplink-{}\" bandwidth=\"{:.6g}Bps\" latency=\"{:.6g}s\" sharing_policy=\"FATPIPE\"/>\n", joined,
        cluster.bandwidth, latency);
    routes += fmt::format("  <zoneRoute src=\"{0}\" dst=\"switch-{1}\" gw_src=\"{0}-router\" "
                          "gw_dst=\"switch-{1}-router\"><link_ctn id=\"uplink-{2}\"/></zoneRoute>\n",
                          from, to, joined++);
  };
  for (const auto& [kind, numbers] : kinds) {
    const std::string id = fmt::format("nodes-{}", joined);
    zones += fmt::format("  <cluster id=\"{0}\" prefix=\"{1}\" suffix=\"{2}\" radical=\"{3}\" core=\"{4}\" "
                         "speed=\"1Gf\" router_id=\"{0}-router\"\n           {5}/>\n",
                         id, xml_text(kind.prefix), xml_text(kind.suffix), radical_of(numbers), kind.cores,
                         link_attributes(cluster));
    join(id, kind.leaf, 0);
  }
  for (std::size_t i = 0; i < switches.size(); ++i) {
    zones += fmt::format("  <zone id=\"switch-{0}\" routing=\"Full\"><router id=\"switch-{0}-router\"/></zone>\n", i);
    for (const std::size_t child : std::set(switches[i].begin(), switches[i].end())) {
      if (child > i || std::ranges::count(switches[child], i) == 0) { // SimGrid refuses a second route for one pair.
        join(fmt::format("switch-{}", child), i, switch_latency);
      }
    }
  }
  return zones + links + routes;
}

/// Returns the facts as an XML comment, or an empty string if there are none.
std::string facts_comment(const std::vector<Cluster::Fact>& facts) {
  std::string lines;
  for (const Cluster::Fact& fact : facts) {
    lines += xml_text(fmt::format("  {}: {} ({})", fact.what, fact.value, fact.basis)) + '\n';
  }
  for (std::size_t at = lines.find("--"); at != std::string::npos; at = lines.find("--", at)) {
    lines.insert(at + 1, " "); // A comment cannot hold two dashes in a row.
  }
  return lines.empty() ? "" : "<!--\n" + lines + "-->\n";
}

} // namespace

void Cluster::set_curves(const MessageCurves& measured) {
  curves = measured;
  if (!curves.between_nodes.points.empty()) {
    latency = curves.between_nodes.latency();
    bandwidth = curves.between_nodes.bandwidth;
  }
  if (!curves.within_node.points.empty()) {
    local_latency = curves.within_node.latency();
    local_bandwidth = curves.within_node.bandwidth;
  }
}

MessageCurve curve_through(const std::map<double, double>& points, std::optional<double> bandwidth) {
  const auto [most_bytes, most_seconds] = *points.rbegin();
  const auto [bytes, seconds] = *std::prev(points.upper_bound(std::max(most_bytes / 2, points.begin()->first)));
  // Noise may make the last stretch of the curve nearly flat, so its slope is trusted only up to a point.
  const double mean = most_bytes / most_seconds;
  const double slope =
      most_seconds > seconds ? std::min((most_bytes - bytes) / (most_seconds - seconds), 2 * mean) : mean;
  MessageCurve curve{points, bandwidth.value_or(slope)};
  std::ranges::for_each(
      points, [&](const auto& each) { curve.bandwidth = std::max(curve.bandwidth, each.first / each.second); });
  return curve;
}

std::string platform_xml(const Cluster& cluster) {
  const bool is_named = !cluster.named_nodes.empty();
  std::string body = curve_properties(cluster.curves);
  const bool needs_zone = is_named || !body.empty();
  body += is_named ? named_xml(cluster) : uniform_xml(cluster);
  return fmt::format(
      R"(<?xml version="1.0"?>
<!DOCTYPE platform SYSTEM "https://simgrid.org/simgrid.dtd">
<!-- Written by parareal. Costs hold on the fastest host, so only ratios of speeds matter. lat is per link. -->
{}<platform version="4.1">
{}</platform>
)",
      facts_comment(cluster.facts),
      needs_zone ? fmt::format("<zone id=\"world\" routing=\"{}\">\n{}</zone>\n", is_named ? "Floyd" : "Full", body)
                 : body);
}

} // namespace parareal
