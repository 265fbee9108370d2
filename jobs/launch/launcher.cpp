#include "jobs/launch/launcher.hpp"

#include "numerics/io/scanner.hpp"
#include "numerics/io/source.hpp"
#include "runtime/support/collective.hpp"
#include "runtime/support/stopwatch.hpp"
#include "runtime/support/text.hpp"
#include "system/machine.hpp"
#include "system/variables.hpp"

#include <atomic>
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <thread>

namespace parareal {
namespace {

/// Whether the word is one of these option names, with one or two dashes in front.
bool is_option(std::string_view word, std::initializer_list<std::string_view> names) {
  return word.starts_with('-') && std::ranges::count(names, word.substr(word.starts_with("--") ? 2 : 1)) > 0;
}
bool lists_hosts(std::string_view word) { return is_option(word, {"H", "host", "hosts"}); }
bool names_hostfile(std::string_view word) { return is_option(word, {"f", "hostfile", "machinefile"}); }

/// Adds the slots of an entry of the form `host`, `host:N` or `host slots=N`. The slots of a repeated host add up.
void add_host(std::vector<Node>& nodes, std::string_view entry) {
  const std::string_view name = entry.substr(0, entry.find_first_of(": \t#"));
  const std::size_t count = entry.substr(name.size()).starts_with(':') ? name.size() : entry.find("slots=");
  const std::size_t digits = entry.find_first_of("0123456789", count);
  const auto slots = digits == std::string_view::npos ? 1 : std::strtoul(entry.substr(digits).data(), nullptr, 10);
  if (const auto known = std::ranges::find(nodes, name, &Node::name); known != nodes.end()) {
    known->slots += slots;
  } else {
    nodes.push_back({std::string(name), slots});
  }
}

/// Returns the nodes that a launcher's command names: in its lists of hosts, or else in its host file or Open MPI's
/// default one.
std::vector<Node> listed_nodes(const std::vector<std::string>& words) {
  std::vector<Node> nodes;
  std::optional<std::string> hostfile = variable("OMPI_MCA_orte_default_hostfile");
  for (std::size_t i = 1; i + 1 < words.size(); ++i) {
    if (lists_hosts(words[i])) {
      std::ranges::for_each(split(words[i + 1], ','), [&](const std::string& entry) { add_host(nodes, entry); });
    }
    hostfile = names_hostfile(words[i]) ? words[i + 1] : hostfile;
  }
  if (std::error_code error; nodes.empty() && hostfile && std::filesystem::is_regular_file(*hostfile, error)) {
    const LoadedFile file = load(*hostfile);
    for (Scanner in(file.text, file.name, '#'); !in.at_end();) {
      add_host(nodes, trimmed(in.line()));
    }
  }
  return nodes;
}

/// Makes a launcher's command name these nodes, in place of its own lists of hosts and its host file.
void name_hosts(std::vector<std::string>& words, const std::vector<Node>& nodes) {
  for (std::size_t i = words.size() - 1; i-- > 1;) {
    if (lists_hosts(words[i]) || names_hostfile(words[i])) {
      words.erase(words.begin() + static_cast<std::ptrdiff_t>(i), words.begin() + static_cast<std::ptrdiff_t>(i + 2));
    }
  }
  std::vector<std::string> entries(nodes.size());
  std::ranges::transform(nodes, entries.begin(),
                         [](const Node& node) { return fmt::format("{}:{}", node.name, node.slots); });
  words.insert(words.end(), {"-host", fmt::format("{}", fmt::join(entries, ","))});
}

/// The environment variables that a launcher gets unless the user has set them. They turn off Open MPI's binding of
/// ranks to cores, which would ignore the cores that the Slurm job or the launcher is limited to.
std::map<std::string, std::string> usual_settings() {
  return {{"OMPI_ALLOW_RUN_AS_ROOT", "1"},
          {"OMPI_ALLOW_RUN_AS_ROOT_CONFIRM", "1"},
          {"OMPI_MCA_rmaps_base_oversubscribe", "1"},
          {"PRTE_MCA_rmaps_default_mapping_policy", "slot:oversubscribe"}, // Without "slot", all ranks go to one node.
          {"OMPI_MCA_odls_base_sigkill_timeout", "0"},
          {"PRTE_MCA_odls_base_sigkill_timeout", "0"},
          {"OMPI_MCA_hwloc_base_binding_policy", "none"},
          {"PRTE_MCA_hwloc_default_binding_policy", "none"},
          {"OPENBLAS_NUM_THREADS", "1"},
          {"SLURM_OVERLAP", "1"}, // An interactive shell's step holds the Slurm job's CPUs.
          {"SLURM_KILL_BAD_EXIT", "1"}};
}

} // namespace

Launcher::Launcher(std::vector<std::string> mpiexec, int ranks, int space_ranks)
    : words_(mpiexec.empty() ? std::vector<std::string>{PARAREAL_MPIEXEC} : std::move(mpiexec)), ranks_(ranks),
      space_ranks_(space_ranks), nodes_(listed_nodes(words_)) {
  if (nodes_.empty()) {
    nodes_ = slurm::nodes_for(static_cast<std::size_t>(ranks));
    from_slurm_ = !nodes_.empty();
  }
  initial_nodes_ = nodes_;
}

int Launcher::ranks() const {
  const auto ranks = static_cast<std::size_t>(ranks_);
  const std::size_t left = slots_of(nodes_);
  const std::size_t slots = slots_of(initial_nodes_);
  const int fit =
      left == slots ? ranks_ : static_cast<int>(ranks > slots ? ranks * left / slots : std::min(ranks, left));
  return fit < space_ranks_ ? fit : fit - fit % space_ranks_;
}

std::optional<std::string> Launcher::warning() const {
  const std::size_t cpus = slots_of(initial_nodes_);
  const auto names_components = [](const std::string& word) { return word.starts_with("--het-group"); };
  if (!from_slurm_ || std::ranges::any_of(words_, names_components)) {
    return std::nullopt;
  }
  std::optional<std::string> warning = slurm::warning_of_unused_components();
  if (static_cast<std::size_t>(ranks_) > cpus) {
    warning =
        fmt::format("{}{} ranks share the {} CPU{} of this Slurm job, which slows them; ask for more, or lower --ranks",
                    warning ? *warning + ". So " : "", ranks_, cpus, cpus == 1 ? "" : "s");
  }
  return warning;
}

ChildCommand Launcher::command_on(const std::vector<Node>& nodes, int ranks) const {
  ChildCommand command{.words = words_, .environment = usual_settings()};
  if (static_cast<std::size_t>(ranks) > (from_slurm_ ? slots_of(nodes) : core_count())) {
    command.environment["OMPI_MCA_mpi_yield_when_idle"] = "1";
  }
  const bool by_srun = std::filesystem::path(words_[0]).filename() == "srun";
  const bool all = slots_of(nodes) == slots_of(initial_nodes_);
  if (from_slurm_ || by_srun) {
    slurm::export_environment(command);
  }
  if (from_slurm_ && !(by_srun && all)) {
    slurm::describe_job(command, by_srun ? nodes : initial_nodes_);
  }
  if (!all && by_srun) {
    command.words.push_back(fmt::format("--nodes={}", nodes.size()));
    command.words.push_back(fmt::format("--nodelist={}", fmt::join(names_in(nodes), ",")));
  } else if (!all) {
    name_hosts(command.words, nodes);
  }
  command.words.insert(command.words.end(), {"-n", std::to_string(ranks)});
  return command;
}

ChildCommand Launcher::command(const std::vector<std::string>& program) const {
  ChildCommand command = command_on(nodes_, ranks());
  command.words.insert(command.words.end(), program.begin(), program.end());
  return command;
}

std::vector<std::string> Launcher::drop_lost_nodes(double patience) {
  constexpr std::size_t at_once = 32;
  constexpr double least_wait = 2;
  std::atomic<double> slowest = -1; // The seconds of the slowest node that has answered, or −1 before any has.
  const auto answers = [&](const Node& node) {
    ChildCommand trial = command_on({node}, 1);
    if (from_slurm_) {
      trial.words = {"srun", "--nodes=1", "--ntasks=1", "--mpi=none", "--nodelist=" + node.name};
    }
    trial.words.insert(trial.words.end(), {"echo", "alive"});
    const double begin = wall_seconds();
    trial.is_hung = [&] {
      return wall_seconds() - begin > (slowest < 0 ? patience : std::max(least_wait, 5 * slowest));
    };
    const bool alive = run_command(trial).output.find("alive") != std::string::npos;
    slowest = alive ? std::max(slowest.load(), wall_seconds() - begin) : slowest.load();
    return alive;
  };

  std::vector<char> lost(nodes_.size());
  std::atomic<std::size_t> next = 0;
  std::vector<std::jthread> threads;
  while (threads.size() < std::min(at_once, nodes_.size())) {
    threads.emplace_back([&] {
      // A trial that throws proves nothing, so its node stays.
      for (std::size_t i = next++; i < nodes_.size(); i = next++) {
        (void)Failure::of([&] { lost[i] = answers(nodes_[i]) ? 0 : 1; });
      }
    });
  }
  threads.clear();

  std::vector<std::string> names;
  for (std::size_t i = 0; i < lost.size(); ++i) {
    if (lost[i] != 0) {
      names.push_back(nodes_[i].name);
    }
  }
  // This process is running, so if its own node has failed the trial like all others, the trial itself is at fault.
  if (names.size() == nodes_.size() && std::ranges::count(names, variable("SLURMD_NODENAME").value_or("")) > 0) {
    return {};
  }
  std::erase_if(nodes_, [&](const Node& node) { return std::ranges::count(names, node.name) > 0; });
  return names;
}

} // namespace parareal
