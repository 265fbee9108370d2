// Runs an MPI program under SimGrid, in child processes that share a scratch directory with the command.
#pragma once

#include "jobs/results/record.hpp"
#include "simulator/placement.hpp"

namespace parareal {

/// An MPI program to simulate, and what to give it.
struct SimulatedProgram {
  std::string path; ///< The program's module, a shared library that SimGrid loads.
  /// Whether it is a user's program, and not the module of the built-in problems. Each rank then gets its own globals,
  /// and a thread so that it has its own exceptions. MPI tests advance the clock, so that polling loops end.
  bool from_user = false;
  std::vector<std::string> arguments{};              ///< The words that follow the program's name on its command line.
  OptionValues options{};                            ///< Library options that replace the program's own.
  std::function<void(std::string_view)> on_output{}; ///< If set, it gets what the program prints, as it comes.
};

/// One simulated run of a plan on a platform. It takes one SimGrid process, and another after each lost host.
class Simulation {
public:
  /// Places the plan's ranks on hosts, and throws InputError if they do not fit. The arguments must outlive this
  /// object.
  Simulation(const Plan& plan, const Platform& platform, const Placement& placement);

  /// The path of a file in the scratch directory. exchange.hpp has the files' names.
  [[nodiscard]] std::filesystem::path file(const char* name) const { return scratch_.path() / name; }

  /// Simulates the program, and returns the result of its last solve or throws its error. With --restarts, each lost
  /// host ends one SimGrid process, and the next goes on from the checkpoint. The cost of a save follows from
  /// `state_bytes`, the size of one rank's state, unless the plan gives that cost.
  [[nodiscard]] RunAnswer run(const SimulatedProgram& program, std::size_t state_bytes = 0);
  /// Adds to a record what the simulation knows: SimGrid's version, the platform and its warnings, the hosts and the
  /// losses. `modes` is the number of modes under reduced numerics.
  void add_to(Record& record, std::optional<std::size_t> modes) const;
  /// How many times longer work takes on the slowest rank than on the platform's fastest host when that is idle.
  [[nodiscard]] double slowness() const;

private:
  /// Writes the instructions, starts one SimGrid process, and waits for it to end.
  [[nodiscard]] CommandOutcome start(const SimulatedProgram& program) const;
  /// Notes the loss of a host, and moves the ranks to the hosts that are left. Throws RunError if no restart is
  /// possible.
  void go_on_after(const exchange::Outage& outage);
  /// Returns the result that a finished SimGrid process left, or throws an error that says why there is none. Exit code
  /// 0 proves nothing, since SimGrid also gives it after a deadlock and after MPI_Abort.
  [[nodiscard]] RunAnswer answer_after(const CommandOutcome& outcome) const;

  const Plan& plan_;
  const Platform& platform_;
  Placement placement_;
  exchange::Instructions instructions_;
  ScratchDirectory scratch_;
  std::vector<Loss> losses_;
  std::vector<std::string> lost_hosts_;
};

} // namespace parareal
