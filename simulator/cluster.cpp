#include "simulator/cluster.hpp"

#include <algorithm>
#include <cmath>
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <vector>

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

} // namespace

std::string platform_xml(const Cluster& cluster) {
  const double links = cluster.topology == Topology::torus ? 1 : 2;
  return fmt::format(R"(<?xml version="1.0"?>
<!DOCTYPE platform SYSTEM "https://simgrid.org/simgrid.dtd">
<!-- Written by parareal. Costs hold on the fastest host, so only ratios of speeds matter. lat is per link. -->
<platform version="4.1">
  <cluster id="cluster" prefix="node-" suffix="" radical="0-{}" core="{}" speed="1Gf"
           bw="{:.6g}Bps" lat="{:.6g}s" loopback_bw="{:.6g}Bps" loopback_lat="{:.6g}s"{}/>
</platform>
)",
                     cluster.nodes - 1, cluster.cores, cluster.bandwidth, cluster.latency / links,
                     cluster.local_bandwidth, cluster.local_latency, topology_attributes(cluster));
}

} // namespace parareal
