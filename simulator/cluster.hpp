// Describes a cluster, and writes its SimGrid platform.
#pragma once

#include "simulator/message_curve.hpp"

#include <array>
#include <optional>
#include <string>
#include <vector>

namespace parareal {

/// How a cluster's nodes are wired. In a `flat` cluster, each node has one link to a common switch.
enum class Topology { flat, fat_tree, torus, dragonfly };
/// The name of each Topology, in the order of the enumeration.
inline constexpr std::array topology_names{"flat", "fat-tree", "torus", "dragonfly"};

/// The seconds that each link between two of `Cluster::switches` is assumed to add.
inline constexpr double switch_latency = 0.15e-6;

/// Describes a cluster for a simulation.
struct Cluster {
  /// A node with the name and the cores that it really has.
  struct Node {
    std::string name;
    std::size_t cores = 1;
    std::optional<std::size_t> leaf{}; ///< The index of the switch that it is wired to, if that is known.
  };
  /// One of the cluster's values in words, for its user.
  struct Fact {
    std::string what;
    std::string value;
    std::string basis; ///< Whether it was measured, read, given or assumed, and from which file.
  };

  std::size_t nodes = 16;
  std::size_t cores = 1;         ///< The number of cores in each node.
  double bandwidth = 12.5e9;     ///< The bytes per second of each node's link.
  double latency = 1e-6;         ///< The seconds one way between two nodes, over the fewest links.
  double local_bandwidth = 10e9; ///< The bytes per second between two ranks of one node.
  double local_latency = 0.3e-6; ///< The seconds one way between two ranks of one node.
  Topology topology = Topology::flat;
  MessageCurves curves{};
  /// If there are any, they take the place of `nodes`, `cores` and `topology`.
  std::vector<Node> named_nodes{};
  /// For each switch of the `named_nodes`, the indices of those one level below it.
  std::vector<std::vector<std::size_t>> switches{};
  std::vector<Fact> facts{};

  /// Sets the curves, and the latency and the bandwidth of each link whose curve has points.
  void set_curves(const MessageCurves& measured);
};

/// Returns the curve through these seconds by bytes. Its bandwidth is the one given, or else that between the largest
/// sizes, but never so low that a measured message would be too fast for it.
[[nodiscard]] MessageCurve curve_through(const std::map<double, double>& points, std::optional<double> bandwidth = {});

/// Returns the text of a SimGrid platform file for the cluster. Hosts without names become node-0, node-1 and so on.
/// Throws InputError if the cluster is too irregular for that.
[[nodiscard]] std::string platform_xml(const Cluster& cluster);

} // namespace parareal
