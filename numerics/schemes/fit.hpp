// Designs a coarse solver that imitates the fine one with a weighted sum of a few backward Euler steps.
#pragma once

#include "numerics/schemes/stepping.hpp"

namespace parareal {

/// The largest number of backward Euler steps per slice that a fitted coarse solver may take. With more, the weights
/// are so large that rounding matters, and no Parareal iteration is left to save.
inline constexpr std::size_t most_fitted_solves = 8;

/// The parameters of a fitted coarse solver, which takes several backward Euler steps in a row and returns a weighted
/// sum of their results. Where the exact solution multiplies a mode by exp(−z) over a slice, this solver multiplies it
/// by G(z) = Σ weights[j] / (1 + γ z)ʲ⁺¹.
struct FittedWeights {
  double gamma = 1;  ///< The length γ of each backward Euler step, as a fraction of the slice.
  Vector weights{1}; ///< The weight of the state after each step. The weights add up to 1.
};

/// Finds the weighted sum of `solves` backward Euler steps that makes Parareal converge fastest with the `fine` solver.
/// It roughly minimises the largest contraction factor |F(z) − G(z)| / (1 − |G(z)|) over all modes that decay by
/// exp(−z) per slice, z > 0. Stiff modes that the fine solver leaves undamped are left out, since no such sum can
/// follow them. Results are cached, and the function is thread-safe.
[[nodiscard]] FittedWeights fit_for(const Stepping& fine, std::size_t solves);

} // namespace parareal
