#include "jobs/running/propagators.hpp"

#include "jobs/equations/recipe.hpp"
#include "jobs/planning/derived_plans.hpp"
#include "numerics/sparse/space.hpp"

namespace parareal {

SolverTarget target_of(const Equations& equations, const Plan& plan) {
  return {.discretisation = plan.discretisation(),
          .slices = plan.slices,
          .tolerance = ToleranceRule(plan.options),
          .start = plan.t_start,
          .end = plan.t_end,
          .check_mass = !equations.traits.definite_mass,
          .accelerated = plan.options.accelerate || plan.coarse_kind == CoarseKind::ladder,
          .coarsening = plan.options.coarsening,
          .window = plan.options.window,
          .space = plan.iterative() ? std::make_shared<Space>() : nullptr};
}

Propagators make_propagators(const Equations& equations, const Plan& plan, const MachineUse& use,
                             const Partners& partners, std::size_t most_modes) {
  SolverRecipe recipe{
      .target = target_of(equations, plan),
      .needs_coarse = plan.parallel(),
      .batch = plan.parallel() ? plan.slices_per_rank() : 1,
      .strides = strides_for(plan, use),
      .most_modes = most_modes,
      .approve = [&](std::size_t bytes) { require_room(equations, plan, use, static_cast<double>(bytes)); },
      .runner = partners.runner};
  if (plan.coarse_kind == CoarseKind::ladder && !plan.parallel()) { // Sequential stepping needs no rungs.
    recipe.target.discretisation.kind = CoarseKind::stepped;
  }
  recipe.target.copies = use.processes;
  recipe.target.space = plan.iterative() && partners.space ? partners.space : recipe.target.space;
  recipe.approve(0); // The states alone may already be too much.
  return equations.make_solvers(recipe);
}

std::unique_ptr<Problem> make_local_problem(const Equations& equations, const Plan& plan, const MachineUse& use) {
  return make_propagators(equations, for_one_process(plan, equations), use).problem;
}

} // namespace parareal
