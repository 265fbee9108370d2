#include "jobs/results/step_error.hpp"

#include <fmt/format.h>

namespace parareal {

void estimate_step_error(const JobSpec& spec, const Setup& setup, const Vector& end_state,
                         const std::function<Vector(const JobSpec&)>& solve, Record& record) {
  if (!record.converged) {
    record.warnings.emplace_back("--estimate-error gives nothing for a run that has not converged");
    return;
  }
  JobSpec finer = spec;
  finer.fine.steps *= 2;
  finer.options = {
      .schedule = spec.options.schedule, .tolerance = spec.options.tolerance, .window = spec.options.window};
  finer.options.tolerance_given = spec.options.tolerance_given;
  finer.options.relative_tolerance = spec.options.relative_tolerance;
  finer.options.accelerate = spec.options.accelerate;
  finer.options.stop = spec.options.stop;
  Vector other;
  try {
    other = solve(finer);
  } catch (const std::exception& error) {
    record.warnings.push_back(std::string("--estimate-error gives nothing, since the run with half the step failed: ") +
                              error.what());
    return;
  }
  double difference = 0;
  for (std::size_t i = 0; i < setup.initial.size(); ++i) {
    difference = std::max(difference, std::abs(end_state[i] - other[i]));
  }
  record.time_step_error = difference / (1 - std::ldexp(1.0, -spec.fine.scheme.order()));
  if (spec.parallel() && *record.time_step_error < record.tolerance) {
    record.notes.emplace_back("the time step's error is below the tolerance, which then limits the estimate too");
  } else if (spec.parallel() && *record.time_step_error > 100 * record.tolerance) {
    record.notes.push_back(fmt::format(
        "the tolerance is far below the time step's error; --tolerance {:.0e} would do, in fewer iterations",
        *record.time_step_error / 10));
  }
}

} // namespace parareal
