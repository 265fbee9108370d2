// Loads and plans runs that this one process will simulate or analyse.
#pragma once

#include "jobs/planning/make_plan.hpp"

namespace parareal {

class Reduction;

/// A run that is ready to be simulated or analysed.
struct LocalRun {
  Plan plan;
  std::shared_ptr<const Equations> equations;
  std::shared_ptr<const Reduction> reduction; ///< The modes to compute on. It is null for full numerics.
  double setup_seconds = 0;                   ///< The real time that loading and planning took.
};

/// Finds the modes of equations with constant matrices, for this plan. The equations must outlive the result.
[[nodiscard]] std::unique_ptr<Reduction> reduce_to_modes(const Equations& equations, const Plan& plan);

/// How a local site measures costs for a simulation that has none.
struct CostMeter {
  /// Times a plan's solvers on real ranks, which the iterative solver needs for its multigrid and its space ranks.
  std::function<Costs(const Plan&)> on_real_ranks{};
  /// The most slices per rank of any run that is to come, so that one table of batch costs serves them all.
  std::size_t widest_batch = 1;
  /// Returns the costs that an earlier process measured for this plan of these equations, or else calls `measure`.
  std::function<Costs(const Plan&, const Equations&, const std::function<Costs()>& measure)> remembered =
      [](const Plan&, const Equations&, const std::function<Costs()>& measure) { return measure(); };
};

/// Prepares any number of runs of one problem, which may differ in their ranks, slices, method and disturbances. It
/// keeps the equations, modes, bases and measured costs for later runs. Modes hold for no more slices than they were
/// found for, so the runs with the most slices must come first.
class LocalSite final : private RunSite {
public:
  explicit LocalSite(CostMeter meter = {}) : meter_(std::move(meter)) {}

  /// Loads the request's equations, and makes its plan. Throws InputError.
  [[nodiscard]] LocalRun prepare(const Request& request, const PlanContext& context);

private:
  /// Equations, and the bases that have been built for them, by the number of slices and the limit on the modes.
  struct LoadedEquations {
    std::shared_ptr<const Equations> equations;
    std::map<std::pair<std::size_t, std::size_t>, BasisFacts> bases{};
  };
  /// The result of one attempt to reduce a problem to modes.
  struct FoundModes {
    std::shared_ptr<const Reduction> reduction{}; ///< It is null if the attempt failed.
    std::string obstacle{};                       ///< Why the attempt failed, or an empty string.
    BasisFacts basis{};                           ///< The basis of a reduced coarse solver, which is built on the way.
  };

  bool fits_factors(const Plan& plan) override;
  BasisFacts build_basis(const Plan& plan, std::size_t most_modes) override;
  std::string reduce(const Plan& plan) override;
  Costs measure_costs(const Plan& plan) override;

  CostMeter meter_;
  std::map<std::string, LoadedEquations> loaded_; ///< The key says for which times they were loaded.
  LoadedEquations* current_ = nullptr;            ///< The equations of the run that is being planned.
  std::map<std::string, FoundModes> modes_;       ///< The key describes the method that they were found for.
  std::map<std::string, Costs> costs_;            ///< The key describes the method and the split that were timed.
};

} // namespace parareal
