// Estimates the error of the fine solver's time step for --estimate-error, by Richardson's method: it compares the
// solution with a second one that has half the step.
#pragma once

#include "jobs/results/record.hpp"

namespace parareal {

/// Sets the record's `time_step_error`, and adds a note if the tolerance suits it badly. `solve` must return the end
/// state of the plan that it is given, which has half the fine step. If it throws, or the run has not converged, the
/// record gets a warning instead. Where ranks solve together, all must call this, and only rank 0's `record` needs more
/// than `converged`.
void estimate_step_error(const Plan& plan, const Vector& end_state, const std::function<Vector(const Plan&)>& solve,
                         Record& record);

} // namespace parareal
