// Reads and rewrites the environment variables that describe the Slurm job in which this process runs.
#pragma once

#include "system/process.hpp"

namespace parareal {

/// A host on which ranks can be started.
struct Node {
  std::string name;
  std::size_t slots = 1; ///< The number of ranks that the host has room for.
};
/// The number of ranks that these nodes have room for together.
[[nodiscard]] std::size_t slots_of(const std::vector<Node>& nodes);

namespace slurm {

/// Returns the nodes of the current Slurm job, or none outside a job. A node's slots are its tasks if the job has at
/// least `ranks` tasks, and otherwise its CPUs.
[[nodiscard]] std::vector<Node> nodes_for(std::size_t ranks);

/// Rewrites the Slurm variables that the `launcher` command will get, so that it takes these nodes for the whole Slurm
/// job, even if it is started inside a job step.
void describe_job(ChildCommand& launcher, const std::vector<Node>& nodes);

/// Makes every srun that the `launcher` command starts pass its whole environment on to its tasks. In a job that was
/// submitted with `--export=NONE` or with a list of variables, the tasks would otherwise lack even the PATH.
void export_environment(ChildCommand& launcher);

/// In a heterogeneous job, returns a warning that a run uses only the first component, with the remedy. The other
/// functions here know only that component. In any other job it returns nothing.
[[nodiscard]] std::optional<std::string> warning_of_unused_components();

} // namespace slurm
} // namespace parareal
