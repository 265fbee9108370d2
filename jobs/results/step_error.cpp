#include "jobs/results/step_error.hpp"

#include "jobs/planning/derived_plans.hpp"

#include <fmt/format.h>

namespace parareal {

void estimate_step_error(const Plan& plan, const Vector& end_state, const std::function<Vector(const Plan&)>& solve,
                         Record& record) {
  if (!record.converged) {
    record.warnings.emplace_back("--estimate-error gives nothing for a run that has not converged");
    return;
  }
  Vector other;
  try {
    other = solve(with_half_fine_step(plan));
  } catch (const std::exception& error) {
    record.warnings.push_back(std::string("--estimate-error gives nothing, since the run with half the step failed: ") +
                              error.what());
    return;
  }
  double difference = 0;
  for (std::size_t i = 0; i < end_state.size(); ++i) {
    difference = std::max(difference, std::abs(end_state[i] - other[i]));
  }
  record.time_step_error = difference / (1 - std::ldexp(1.0, -plan.fine.scheme.order()));
  if (plan.parallel() && *record.time_step_error < record.tolerance) {
    record.notes.emplace_back("the time step's error is below the tolerance, which then limits the estimate too");
  } else if (plan.parallel() && record.iterations > 1 && *record.time_step_error > 100 * record.tolerance) {
    record.notes.push_back(fmt::format(
        "the tolerance is far below the time step's error; --tolerance {:.0e} would do, in fewer iterations",
        *record.time_step_error / 10));
  }
}

} // namespace parareal
