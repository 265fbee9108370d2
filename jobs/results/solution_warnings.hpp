// Looks for signs that a converged solution is less accurate than its tolerance suggests.
#pragma once

#include "jobs/equations/equations.hpp"
#include "jobs/planning/plan.hpp"
#include "parareal/report.hpp"

namespace parareal {

/// Returns warnings about a converged run, from the `extent` of its solution and the `tolerance` that was in effect.
[[nodiscard]] std::vector<std::string> solution_warnings(const Equations& equations, const Plan& plan,
                                                         const Extent& extent, double tolerance);

} // namespace parareal
