// --estimate-error: Richardson's estimate, from a second solution with half the time step.
#pragma once

#include "jobs/results/record.hpp"

namespace parareal {

/// `solve` gives the end state of a job. If it throws, the record gets a warning in place of the estimate.
/// Where ranks solve together, all call this, and the first has the `record`.
void estimate_step_error(const Plan& plan, const Vector& end_state, const std::function<Vector(const Plan&)>& solve,
                         Record& record);

} // namespace parareal
