#include "jobs/planning/derived_plans.hpp"

namespace parareal {

Plan for_one_process(Plan plan, const Equations& equations) {
  plan.ranks = plan.time_ranks();
  plan.space_ranks = 1;
  plan.solver = factors_fit(equations, plan, {}) ? Solver::direct : Solver::iterative;
  return plan;
}

Plan replaying_unchanged(const Plan& real, std::size_t state_bytes) {
  Plan plan;
  plan.options = real.options;
  plan.options.costs = {};
  plan.options.payload = real.options.payload > 0 ? real.options.payload : state_bytes;
  return plan;
}

Plan stepping_sequentially(Plan plan) {
  plan.options = {.schedule = Schedule::sequential};
  return plan;
}

Plan with_half_fine_step(const Plan& plan) {
  const Options& options = plan.options;
  Plan finer = plan;
  finer.fine.steps *= 2;
  finer.options = {.schedule = options.schedule,
                   .tolerance = options.tolerance,
                   .window = options.window,
                   .relative_tolerance = options.relative_tolerance,
                   .tolerance_given = options.tolerance_given,
                   .accelerate = options.accelerate};
  return finer;
}

} // namespace parareal
