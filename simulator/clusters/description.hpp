// Puts a cluster together from the files that its user has, and from any values that they give.
#pragma once

#include "numerics/io/source.hpp"
#include "simulator/cluster.hpp"

#include <optional>

namespace parareal {

/// What the user has said of a cluster. A value that is given holds in place of any in the files.
struct ClusterSources {
  std::vector<LoadedFile> files{};        ///< Slurm's files, and the output of benchmarks between two nodes.
  std::vector<LoadedFile> local_files{};  ///< The output of benchmarks within one node.
  std::optional<std::string> partition{}; ///< The Slurm partition whose nodes to take. Without it, all are taken.
  std::optional<std::size_t> nodes{};
  std::optional<std::size_t> cores{};
  std::optional<double> bandwidth{};
  std::optional<double> latency{};
  std::optional<Topology> topology{};
};

/// Returns the cluster, with the basis of each of its values. It adds to `warnings` what is doubtful, and throws
/// InputError if a file is unfit.
[[nodiscard]] Cluster cluster_from(const ClusterSources& sources, std::vector<std::string>& warnings);

} // namespace parareal
