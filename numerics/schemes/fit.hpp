#pragma once

#include "numerics/schemes/stepping.hpp"

namespace parareal {

/// Past this, the weights are so large that rounding matters, and no iteration is left to save.
inline constexpr std::size_t most_fitted_solves = 8;

/// G(z) = Σ weights[j] / (1 + γ z)ʲ⁺¹, where the weights add up to 1.
struct Fit {
  double gamma = 1;
  Vector weights{1};
};

/// Makes Parareal's contraction, |F − G| / (1 − |G|), about as small as it can be over all z > 0. Stiff modes that F
/// leaves undamped are left out, since no such G can follow them.
[[nodiscard]] Fit fit_for(const Stepping& fine, std::size_t solves);

} // namespace parareal
