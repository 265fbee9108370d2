// Seeded set-ups of small nonlinear ODEs, each with a fine and a coarse solver, for tests that need many problems.
#pragma once

#include "fixtures.hpp"

#include <functional>
#include <random>

namespace parareal {

/// The right-hand side of u' = rate(u).
using Rate = std::function<Vector(const Vector& u)>;

/// Returns a solver that crosses a slice in this many steps: of the classical Runge–Kutta method, or else of Euler's.
inline auto explicit_solver(const Rate& rate, int steps, bool runge_kutta = true) {
  return [=](Vector& u, double t0, double t1) {
    const auto moved = [&](const Vector& slope, double by) {
      Vector result = u;
      std::ranges::transform(u, slope, result.begin(),
                             [=](double value, double change) { return value + by * change; });
      return result;
    };
    const double h = (t1 - t0) / steps;
    for (int step = 0; step < steps; ++step) {
      Vector slope = rate(u);
      if (runge_kutta) {
        const Vector b = rate(moved(slope, h / 2));
        const Vector c = rate(moved(b, h / 2));
        const Vector d = rate(moved(c, h));
        for (std::size_t i = 0; i < u.size(); ++i) {
          slope[i] = (slope[i] + 2 * b[i] + 2 * c[i] + d[i]) / 6;
        }
      }
      u = moved(slope, h);
    }
  };
}

/// One problem, with the slices and the coarse solver's steps for it.
struct NonlinearSetup {
  Rate rate;
  Vector initial;
  std::vector<double> times;
  int coarse_steps;

  /// Solves it with these options. A run that fails gives nothing.
  [[nodiscard]] std::optional<Result<Vector>> solved(const Options& options) const {
    try {
      return solve(MPI_COMM_WORLD, initial, times, explicit_solver(rate, 60), explicit_solver(rate, coarse_steps),
                   options);
    } catch (const RunError&) {
      return std::nullopt;
    }
  }
};

/// Returns a Brusselator, a van der Pol oscillator, a predator with its prey, a nerve or a pendulum, by the seed.
inline NonlinearSetup nonlinear_setup(unsigned seed) {
  std::mt19937 random(seed);
  const auto between = [&](double low, double high) {
    return low + (high - low) * static_cast<double>(random()) / 4294967296.0;
  };
  const double p = between(0, 1);
  const std::array<Rate, 5> rates{
      [=](const Vector& u) {
        return Vector{1 + u[0] * u[0] * u[1] - (3.5 + p) * u[0], (2.5 + p) * u[0] - u[0] * u[0] * u[1]};
      },
      [=](const Vector& u) {
        return Vector{u[1], (0.5 + 2 * p) * (1 - u[0] * u[0]) * u[1] - u[0]};
      },
      [=](const Vector& u) {
        return Vector{u[0] * (1 - u[1]), (0.5 + p) * u[1] * (u[0] - 1)};
      },
      [=](const Vector& u) {
        return Vector{3 * (u[0] - u[0] * u[0] * u[0] / 3 + u[1]), -(u[0] - 0.2 + (0.1 + p / 4) * u[1]) / 3};
      },
      [=](const Vector& u) {
        return Vector{u[1], -std::sin(u[0]) - 0.1 * p * u[1]};
      }};
  const Vector initial{between(0.5, 1.5), between(0.5, 3)};
  const auto slices = static_cast<std::size_t>(between(16, 33));
  const double length = between(1, 4);
  return {rates.at(seed % rates.size()), initial, uniform_times(0, length * static_cast<double>(slices), slices),
          static_cast<int>(length * between(2, 4))};
}

} // namespace parareal
