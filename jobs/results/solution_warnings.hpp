// Looks for signs that a converged solution is less accurate than its tolerance suggests.
#pragma once

#include "jobs/equations/equations.hpp"
#include "jobs/planning/plan.hpp"
#include "parareal/report.hpp"

namespace parareal {

/// Returns warnings if a converged run's system amplifies errors, its tolerance is too loose for the iterative solver,
/// or its solution has left the expected range. `extent` describes the solution, and `tolerance` is the absolute one
/// that was in effect.
[[nodiscard]] std::vector<std::string> solution_warnings(const Equations& equations, const Plan& plan,
                                                         const Extent& extent, double tolerance);

} // namespace parareal
