// The Slurm job that this process runs in, as its environment describes it.
#pragma once

#include "system/process.hpp"

namespace parareal {

/// A host, and the ranks that it has room for.
struct Node {
  std::string name;
  std::size_t slots = 1;
};
[[nodiscard]] std::size_t slots_of(const std::vector<Node>& nodes);

namespace slurm {

/// None outside a job. The slots are the job's tasks if they hold `ranks`, and otherwise its CPUs.
[[nodiscard]] std::vector<Node> nodes_for(std::size_t ranks);

/// Makes a launcher take these nodes for the whole job, also where it is started inside a step.
void describe_job(Command& launcher, const std::vector<Node>& nodes);

} // namespace slurm
} // namespace parareal
