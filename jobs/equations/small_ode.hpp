// Equations for a small system of ordinary differential equations, such as Lorenz's.
#pragma once

#include "jobs/equations/load_context.hpp"
#include "jobs/equations/recipe.hpp"
#include "numerics/problems/implicit_ode.hpp"

namespace parareal {

/// Returns the rates of the modes of all these Jacobians, as `Dynamics::sampled_rates` has them. Growth does not last,
/// so a growing mode gets the decay rate 0.
[[nodiscard]] std::vector<std::complex<double>> rates_of(const std::vector<Eigen::MatrixXd>& jacobians);

/// The equations u' = rate(u) with a few unknowns. `System` gives the rate and its Jacobian, as `Lorenz` does.
template <class System> class SmallOde final : public Equations {
public:
  explicit SmallOde(LoadContext& context) {
    const Vector usual(System::initial.begin(), System::initial.end());
    initial = context.initial_values(usual.size()).value_or(usual);
    rates_ = rates_of(ImplicitOde<System>::jacobians_along(initial, context.run.t_end - context.run.t_start));
  }

  [[nodiscard]] Propagators make_solvers(const SolverRecipe& recipe) const override {
    return {std::make_unique<ImplicitOde<System>>(recipe.target.discretisation)};
  }
  [[nodiscard]] Dynamics dynamics(const Discretisation& /*discretisation*/) const override {
    return {.sampled_rates = rates_};
  }

private:
  std::vector<std::complex<double>> rates_; ///< How the modes decay and turn, along a rough solution.
};

/// Loads the equations of `System`, for a row of the problem table.
template <class System> std::unique_ptr<Equations> load_small_ode(LoadContext& context) {
  return std::make_unique<SmallOde<System>>(context);
}

} // namespace parareal
