#pragma once

#include <Eigen/Core>
#include <array>

namespace parareal {

/// x' = 1 + x²y − 4x, y' = 3x − x²y: a limit cycle.
struct Brusselator {
  using State = Eigen::Vector2d;
  using Jacobian = Eigen::Matrix2d;
  static constexpr std::array<double, 2> initial{0, 1};

  static State rate(const State& u) {
    const double reaction = u[0] * u[0] * u[1];
    return {1 + reaction - 4 * u[0], 3 * u[0] - reaction};
  }
  static Jacobian jacobian(const State& u) {
    return Jacobian{{2 * u[0] * u[1] - 4, u[0] * u[0]}, {3 - 2 * u[0] * u[1], -u[0] * u[0]}};
  }
};

} // namespace parareal
