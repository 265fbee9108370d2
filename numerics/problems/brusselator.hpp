// The Brusselator, a small nonlinear test problem.
#pragma once

#include <Eigen/Core>
#include <array>

namespace parareal {

/// The Brusselator model of a chemical oscillator, x' = 1 + x²y − 4x and y' = 3x − x²y, as a system for ImplicitOde.
/// Its solutions approach a limit cycle.
struct Brusselator {
  using State = Eigen::Vector2d;
  using Jacobian = Eigen::Matrix2d;
  static constexpr std::array<double, 2> initial{0, 1}; ///< The default values of x and y at the start.

  /// Returns the time derivative (x', y') at the state u = (x, y).
  static State rate(const State& u) {
    const double reaction = u[0] * u[0] * u[1];
    return {1 + reaction - 4 * u[0], 3 * u[0] - reaction};
  }
  /// Returns the derivative of `rate` with respect to the state, at u = (x, y).
  static Jacobian jacobian(const State& u) {
    return Jacobian{{2 * u[0] * u[1] - 4, u[0] * u[0]}, {3 - 2 * u[0] * u[1], -u[0] * u[0]}};
  }
};

} // namespace parareal
