// Writes the SimGrid platform of a uniform cluster from a few numbers.
#pragma once

#include <cstddef>
#include <string>

namespace parareal {

/// How a cluster's nodes are wired. In a `flat` cluster, each node has one link to a common switch.
enum class Topology { flat, fat_tree, torus, dragonfly };

/// Describes a cluster of equal nodes, for a simulation.
struct Cluster {
  std::size_t nodes = 16;
  std::size_t cores = 1;         ///< The number of cores in each node.
  double bandwidth = 12.5e9;     ///< The bytes per second of each node's link.
  double latency = 1e-6;         ///< The seconds one way between two nodes, over the fewest links.
  double local_bandwidth = 10e9; ///< The bytes per second between two ranks of one node.
  double local_latency = 0.3e-6; ///< The seconds one way between two ranks of one node.
  Topology topology = Topology::flat;
};

/// Returns the text of a SimGrid platform file for the cluster. Its hosts are named node-0, node-1 and so on.
[[nodiscard]] std::string platform_xml(const Cluster& cluster);

} // namespace parareal
