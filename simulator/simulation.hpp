// A module under SimGrid, in child processes and a scratch directory.
#pragma once

#include "jobs/results/record.hpp"
#include "simulator/placement.hpp"

namespace parareal {

struct SimulatedProgram {
  std::string path;
  /// Each rank of a user's program gets its own globals, and a thread so that it has its own exceptions. Its polling
  /// loops must advance the clock.
  bool users = false;
  std::vector<std::string> arguments{};
  OptionValues options{};
  std::function<void(std::string_view)> on_output{};
};

class Simulation {
public:
  Simulation(const Plan& plan, const Platform& platform, const Placement& placement);

  [[nodiscard]] std::filesystem::path file(const char* name) const { return scratch_.path() / name; }

  /// With --restarts, each lost host ends one SimGrid process, and the next goes on from its checkpoint.
  /// `state_bytes` sets the cost of a save, unless the job does.
  [[nodiscard]] exchange::SimulationResult run(const SimulatedProgram& program, std::size_t state_bytes = 0);
  void add_to(Record& record, std::optional<std::size_t> modes) const;
  /// Of the slowest host in use, against the one on which costs hold.
  [[nodiscard]] double slowness() const;

private:
  [[nodiscard]] CommandOutcome start(const SimulatedProgram& program) const;
  void go_on_after(const exchange::Outage& outage);
  /// Exit code 0 proves nothing: SimGrid gives it after a deadlock and after MPI_Abort.
  [[nodiscard]] exchange::SimulationResult answer_after(const CommandOutcome& outcome) const;

  const Plan& plan_;
  const Platform& platform_;
  const Placement& placement_;
  exchange::Instructions instructions_;
  ScratchDirectory scratch_;
  std::vector<Loss> losses_;
  std::vector<std::string> lost_hosts_;
};

} // namespace parareal
