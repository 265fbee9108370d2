// What planning needs to ask of the place where a run will happen.
#pragma once

#include "jobs/planning/plan.hpp"

#include <cmath>

namespace parareal {

/// The machine or machines that will compute a run of one problem: real ranks, or one process that simulates them.
/// Planning itself computes nothing large and starts no process. It asks a site, so a test can answer in its place.
///
/// Each function gets the plan as far as it has been decided. A site may keep what it builds, for the run to use.
class RunSite {
public:
  RunSite() = default;
  RunSite(const RunSite&) = delete;
  RunSite& operator=(const RunSite&) = delete;
  virtual ~RunSite() = default;

  /// Whether the direct solver's factors fit in memory.
  [[nodiscard]] virtual bool fits_factors(const Plan& plan) = 0;
  /// How many states each rank has room for beside its factors.
  [[nodiscard]] virtual double room_for_states(const Plan& /*plan*/) { return HUGE_VAL; }
  /// Builds the basis of the plan's reduced coarse solver with at most `most_modes` modes, and says how it came out.
  /// Throws InputError if the problem has no such basis.
  [[nodiscard]] virtual BasisFacts build_basis(const Plan& plan, std::size_t most_modes) = 0;

  /// Tries to reduce a problem with constant matrices to a few modes that a simulation can compute on. It returns why
  /// that failed, or an empty string if it succeeded. Only a site that simulates is asked.
  [[nodiscard]] virtual std::string reduce(const Plan& /*plan*/) { return "this site has no reduced numerics"; }
  /// Times the plan's fine and coarse solvers. Only a site that simulates is asked, and only if no costs were given.
  [[nodiscard]] virtual Costs measure_costs(const Plan& /*plan*/) { return {}; }
};

} // namespace parareal
