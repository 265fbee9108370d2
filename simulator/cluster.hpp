// A cluster's platform XML, from a few numbers.
#pragma once

#include <cstddef>
#include <string>

namespace parareal {

enum class Topology { flat, fat_tree, torus, dragonfly };

struct Cluster {
  std::size_t nodes = 16;
  std::size_t cores = 1;
  double bandwidth = 12.5e9;     ///< bytes per second, on each node's link
  double latency = 1e-6;         ///< one way between two nodes, over the fewest links
  double local_bandwidth = 10e9; ///< between two ranks of one node
  double local_latency = 0.3e-6;
  Topology topology = Topology::flat;
};

[[nodiscard]] std::string platform_xml(const Cluster& cluster);

} // namespace parareal
