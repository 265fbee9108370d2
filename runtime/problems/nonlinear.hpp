// Two small nonlinear systems, stepped implicitly with Newton's method.
#pragma once

#include "parareal/problem.hpp"
#include "problems/stepping.hpp"

#include <memory>

namespace parareal {

struct NonlinearProblem {
  std::unique_ptr<Problem> problem;
  Vector initial;
};

/// x' = 1 + x²y − 4x, y' = 3x − x²y, from (0, 1): a limit cycle.
[[nodiscard]] NonlinearProblem brusselator(const Stepping& fine, const Stepping& coarse);
/// σ = 10, ρ = 28, β = 8/3, from (20, 5, −5): chaotic.
[[nodiscard]] NonlinearProblem lorenz(const Stepping& fine, const Stepping& coarse);

} // namespace parareal
