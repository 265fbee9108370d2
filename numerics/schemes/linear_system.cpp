#include "numerics/schemes/linear_system.hpp"

namespace parareal {

ImplicitStep implicit_step(const LinearSystem& system, double gamma, double step) {
  ImplicitStep result{system.mass + gamma * step * system.stiffness,
                      system.mass - (1 - gamma) * step * system.stiffness, system.load};
  view(result.c) *= step;
  return result;
}

LinearStep linear_step(const LinearSystem& system, const Scheme& scheme, double step) {
  if (scheme.solves() == 1) {
    return {implicit_step(system, scheme.gamma(), step), {}};
  }
  // Backward Euler over γ δt multiplies a mode by w. It keeps the steady state, and the weights add up to 1.
  return {implicit_step(system, 1, scheme.gamma() * step), scheme.resolvent_weights()};
}

} // namespace parareal
