#include "system/slurm.hpp"

#include "numerics/io/words.hpp"
#include "parareal/errors.hpp"
#include "system/variables.hpp"

#include <fmt/format.h>
#include <numeric>

namespace parareal {

std::size_t slots_of(const std::vector<Node>& nodes) {
  return std::transform_reduce(nodes.begin(), nodes.end(), std::size_t{0}, std::plus(), std::mem_fn(&Node::slots));
}

namespace slurm {
namespace {

/// Returns one of the variables that describe the job. For a heterogeneous job it describes the first component, whose
/// variables salloc sets only with a suffix.
std::optional<std::string> job_variable(const std::string& name) {
  return variable(name) ? variable(name) : variable(name + "_HET_GROUP_0");
}

/// Returns the host names in a Slurm node list, such as "n[1-3],n7". Ranges are expanded by `scontrol`.
std::vector<std::string> expanded(const std::string& list) {
  if (list.find('[') == std::string::npos) {
    return split(list, ',');
  }
  const CommandOutcome outcome = run_command({{"scontrol", "show", "hostnames", list}});
  if (outcome.status != 0) {
    throw RunError(fmt::format("scontrol cannot list the job's nodes {}: {}", list, trimmed(outcome.errors)));
  }
  return split(trimmed(outcome.output), '\n');
}

/// Pairs the host names with the counts in the environment variable `counts`, which holds a list such as "8(x3),4".
/// Returns no nodes unless there is exactly one count for each name.
std::vector<Node> with_slots(const std::vector<std::string>& names, const char* counts) {
  std::vector<Node> nodes;
  for (const std::string& entry : split(job_variable(counts).value_or(""), ',')) {
    const std::size_t open = entry.find("(x");
    const std::int64_t slots = to_integer(entry.substr(0, open)).value_or(0);
    const auto repeats = open == std::string::npos ? 1 : to_integer(split(entry.substr(open + 2), ')')[0]).value_or(0);
    for (std::int64_t i = 0; i < repeats; ++i) {
      if (slots < 1 || nodes.size() == names.size()) {
        return {};
      }
      nodes.push_back({names[nodes.size()], static_cast<std::size_t>(slots)});
    }
  }
  return nodes.size() == names.size() ? nodes : std::vector<Node>{};
}

} // namespace

std::vector<Node> nodes_for(std::size_t ranks) {
  const std::optional<std::string> list = job_variable("SLURM_JOB_NODELIST");
  if (!list || !variable("SLURM_JOB_ID")) {
    return {};
  }
  const std::vector<std::string> names = expanded(*list);
  const std::vector<Node> tasks = with_slots(names, "SLURM_TASKS_PER_NODE");
  const std::vector<Node> cpus = with_slots(names, "SLURM_JOB_CPUS_PER_NODE");
  return slots_of(tasks) >= ranks || cpus.empty() ? tasks : cpus;
}

void describe_job(ChildCommand& launcher, const std::vector<Node>& nodes) {
  std::string names;
  std::string slots;
  for (const Node& node : nodes) {
    names += (names.empty() ? "" : ",") + node.name;
    slots += (slots.empty() ? "" : ",") + std::to_string(node.slots);
  }
  auto& replaced = launcher.replaced;
  for (const std::string& name : variables_like({"SLURM_STEP", "SLURM_PTY_", "SLURM_CPU_BIND", "SLURM_DISTRIBUTION",
                                                 "SLURM_NTASKS", "SLURM_NPROCS", "SLURM_PMI"})) {
    replaced[name] = std::nullopt;
  }
  replaced["SLURM_JOBID"] = variable("SLURM_JOB_ID"); // Open MPI knows a job by this older name.
  replaced["SLURM_NODELIST"] = replaced["SLURM_JOB_NODELIST"] = names;
  replaced["SLURM_TASKS_PER_NODE"] = replaced["SLURM_JOB_CPUS_PER_NODE"] = slots;
  replaced["SLURM_NNODES"] = replaced["SLURM_JOB_NUM_NODES"] = std::to_string(nodes.size());
}

void export_environment(ChildCommand& launcher) {
  launcher.replaced["SLURM_EXPORT_ENV"] = "ALL";
  launcher.replaced["SRUN_EXPORT_ENV"] = std::nullopt;
}

std::optional<std::string> warning_of_unused_components() {
  const std::size_t components = count_in_variable("SLURM_HET_SIZE");
  if (components < 2) {
    return std::nullopt;
  }
  return fmt::format(
      "this Slurm job has {} components, and the run uses only the first; to use them all, start it with "
      "'srun --het-group=0-{} --mpi=pmix parareal ...'",
      components, components - 1);
}

} // namespace slurm
} // namespace parareal
