// Reads what Slurm knows of a cluster: slurm.conf, topology.conf, and the output of sinfo and of scontrol show nodes.
#pragma once

#include "numerics/io/source.hpp"

#include <map>
#include <set>
#include <vector>

namespace parareal {

/// All that the Slurm files of one cluster have said so far.
struct SlurmCluster {
  /// How well a node's number of cores is known. A CPU in Slurm's sense may be a core or a hardware thread.
  enum class Known { not_at_all, as_cpus, as_cores };
  struct Node {
    std::size_t cores = 1;
    Known known = Known::not_at_all;
    std::string file{}; ///< The file that has given the cores.
  };
  struct Switch {
    std::vector<std::string> nodes{};    ///< The nodes that are wired to it.
    std::vector<std::string> switches{}; ///< The switches one level below it.
  };

  std::map<std::string, Node> nodes{};
  /// The members of each partition and node set. A member is a node, a node set, a key of `features`, or the word ALL.
  std::map<std::string, std::set<std::string>> partitions{};
  std::map<std::string, std::set<std::string>> node_sets{};
  /// The nodes that have each feature, under keys such as "Feature=gpu".
  std::map<std::string, std::set<std::string>> features{};
  std::map<std::string, Switch> switches{};
  std::string topology_file{}; ///< The file that has the switches.
  std::vector<std::string> warnings{};

  /// Adds a node. If it is there already, the better knowledge of its cores holds. Throws InputError past the limit.
  void add(const std::string& name, const Node& node);
};

/// Adds what a file says to the cluster. Returns false if it is of no kind that Slurm has, and throws InputError, with
/// the line and the cause, if it is faulty.
[[nodiscard]] bool read_slurm_file(const LoadedFile& file, SlurmCluster& cluster);

} // namespace parareal
