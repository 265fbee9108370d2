#pragma once

#include <Eigen/Core>
#include <array>

namespace parareal {

/// σ = 10, ρ = 28, β = 8/3: chaotic.
struct Lorenz {
  using State = Eigen::Vector3d;
  using Jacobian = Eigen::Matrix3d;
  static constexpr std::array<double, 3> initial{20, 5, -5};

  static State rate(const State& u) {
    return {10 * (u[1] - u[0]), u[0] * (28 - u[2]) - u[1], u[0] * u[1] - 8 * u[2] / 3};
  }
  static Jacobian jacobian(const State& u) {
    return Jacobian{{-10, 10, 0}, {28 - u[2], -1, -u[0]}, {u[1], u[0], -8.0 / 3}};
  }
};

} // namespace parareal
