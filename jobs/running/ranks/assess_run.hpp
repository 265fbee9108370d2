// Assesses a built-in problem, or a user's commands, on real MPI ranks.
#pragma once

#include "jobs/results/assessment_record.hpp"
#include "jobs/running/ranks/real_run.hpp"

namespace parareal {

/// The budget of an assessment, counted in fine solves, unless the user gives one.
inline constexpr double usual_budget = 16;

/// Assesses the request on these ranks. It is collective, and all ranks throw the same errors.
[[nodiscard]] AssessmentRecord assess_on_real_ranks(MPI_Comm world, const Request& request, const RunHooks& hooks);

} // namespace parareal
