// What starts the ranks, and the nodes that it may start them on.
#pragma once

#include "system/slurm.hpp"

namespace parareal {

class Launcher {
public:
  /// `mpiexec` is the command up to its `-n`; if empty, the MPI library's own. The nodes are those that it lists, or
  /// else the Slurm job's.
  Launcher(std::vector<std::string> mpiexec, int ranks, int group);

  /// Fewer than at first, once the nodes that are left have no room for them all: as many whole groups as fit, if
  /// any does.
  [[nodiscard]] int ranks() const;
  [[nodiscard]] Command command(const std::vector<std::string>& program) const;
  /// If there are more ranks than the Slurm job has CPUs.
  [[nodiscard]] std::optional<std::string> warning() const;

  /// Starts a trivial task on each node, and gives up those where that fails or takes far longer than on the others,
  /// or than `patience` seconds. Returns their names.
  std::vector<std::string> drop_lost_nodes(double patience);

private:
  [[nodiscard]] Command command_on(const std::vector<Node>& nodes, int ranks) const;

  std::vector<std::string> words_;
  int ranks_;
  int group_;
  std::vector<Node> nodes_; ///< none if they are not known
  std::vector<Node> at_first_;
  bool of_slurm_ = false;
};

} // namespace parareal
