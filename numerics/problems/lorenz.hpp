// The Lorenz system, a small chaotic test problem.
#pragma once

#include <Eigen/Core>
#include <array>

namespace parareal {

/// The Lorenz equations with the classic chaotic parameters σ = 10, ρ = 28 and β = 8/3, as a system for ImplicitOde.
struct Lorenz {
  using State = Eigen::Vector3d;
  using Jacobian = Eigen::Matrix3d;
  static constexpr std::array<double, 3> initial{20, 5, -5}; ///< The default values of x, y and z at the start.

  /// Returns the time derivative (x', y', z') at the state u = (x, y, z).
  static State rate(const State& u) {
    return {10 * (u[1] - u[0]), u[0] * (28 - u[2]) - u[1], u[0] * u[1] - 8 * u[2] / 3};
  }
  /// Returns the derivative of `rate` with respect to the state, at u = (x, y, z).
  static Jacobian jacobian(const State& u) {
    return Jacobian{{-10, 10, 0}, {28 - u[2], -1, -u[0]}, {u[1], u[0], -8.0 / 3}};
  }
};

} // namespace parareal
