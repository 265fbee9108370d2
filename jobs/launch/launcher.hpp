// Builds the mpiexec or srun command that starts the ranks, and keeps track of the nodes that it may use.
#pragma once

#include "system/slurm.hpp"

namespace parareal {

/// Makes the command that starts a run's ranks. After nodes are lost, it starts the ranks on those that are left.
class Launcher {
public:
  /// `mpiexec` is the launcher's command up to its `-n`, or is empty for the MPI library's own. The nodes are those
  /// that the command lists, or else the Slurm job's. Of the `ranks`, each group of `space_ranks` shares one state.
  Launcher(std::vector<std::string> mpiexec, int ranks, int space_ranks);

  /// The number of ranks to start now. It falls once the nodes that are left have no room for all, and is then rounded
  /// down to whole groups of space ranks, if at least one group fits.
  [[nodiscard]] int ranks() const;
  /// Returns the command that starts `program`, which is a path and its arguments, on `ranks()` ranks.
  [[nodiscard]] ChildCommand command(const std::vector<std::string>& program) const;
  /// Returns a warning for the user if there are more ranks than the Slurm job has CPUs, or if the job has
  /// components that the ranks cannot use.
  [[nodiscard]] std::optional<std::string> warning() const;

  /// Finds the nodes that are lost, stops using them, and returns their names. It starts a trivial task on each node. A
  /// node is lost if the task fails, takes far longer than on the others, or takes `patience` seconds while no node has
  /// answered. If all nodes fail, including the one that runs this process, none counts as lost.
  std::vector<std::string> drop_lost_nodes(double patience);

private:
  /// Returns the launcher's command for this many ranks on these nodes, up to where the program's path goes.
  [[nodiscard]] ChildCommand command_on(const std::vector<Node>& nodes, int ranks) const;

  std::vector<std::string> words_; ///< The launcher's command up to its `-n`.
  int ranks_;                      ///< The number of ranks that was asked for.
  int space_ranks_;
  std::vector<Node> nodes_; ///< The nodes that are left. It is empty if the nodes are not known.
  std::vector<Node> initial_nodes_;
  bool from_slurm_ = false; ///< Whether the nodes are the Slurm job's, and not listed in the command.
};

} // namespace parareal
