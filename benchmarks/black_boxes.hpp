// Test problems that the library sees only as a fine and a coarse solver, for measuring and testing the secant
// acceleration.
#pragma once

#include "parareal/problem.hpp"

#include <Eigen/LU>
#include <cmath>
#include <numbers>
#include <string>

namespace black_boxes {

using parareal::Vector;
/// A time scheme applied to an equation: advances `u` in place by one step of length `dt` from the time `t`.
using Step = std::function<void(Vector& u, double t, double dt)>;

/// A test problem whose fine and coarse solvers use one scheme, and differ only in their number of steps.
struct BlackBox {
  std::string name;
  Vector initial;
  Vector times; ///< The boundaries of the time slices.
  Step step;
  int fine_steps = 50;     ///< The fine solver's number of steps per slice.
  int coarse_steps = 1;    ///< The coarse solver's number of steps per slice.
  double tolerance = 1e-6; ///< Parareal's absolute tolerance for this problem.

  /// Returns a solver that crosses a slice in `steps` equal steps. It refers to this problem, which must outlive it.
  [[nodiscard]] auto propagator(int steps) const {
    return [this, steps](Vector& u, double t0, double t1) {
      for (int i = 0; i < steps; ++i) {
        step(u, t0 + i * (t1 - t0) / steps, (t1 - t0) / steps);
      }
    };
  }
};

/// A vector of at most 8 values, which needs no heap memory.
using Small = Eigen::Matrix<double, Eigen::Dynamic, 1, 0, 8, 1>;
/// The right-hand side of an ordinary differential equation u' = rate(u, t).
using Rate = std::function<Small(const Small& u, double t)>;

inline Small small(std::initializer_list<double> values) { return Small::Map(values.begin(), std::ssize(values)); }

/// Advances `state` by one backward Euler step, solved by Newton's method. Where that fails, it takes two half steps
/// instead, and may halve up to `halvings` times.
inline void implicit_step(const Rate& rate, Vector& state, double t, double dt, int halvings = 12) {
  const Small from = Small::Map(state.data(), std::ssize(state));
  Small u = from;
  for (int iteration = 0; iteration < 10; ++iteration) {
    const Small here = rate(u, t + dt);
    Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, 0, 8, 8> slope(u.size(), u.size());
    for (Eigen::Index j = 0; j < u.size(); ++j) {
      const double h = 1e-8 * (1e-3 + std::abs(u[j]));
      slope.col(j) = Small::Unit(u.size(), j) - dt * (rate(u + h * Small::Unit(u.size(), j), t + dt) - here) / h;
    }
    const Small change = slope.lu().solve(from + dt * here - u);
    u += change;
    if (change.norm() < 1e-12 * (1 + u.norm()) || (halvings == 0 && iteration == 9)) {
      state.assign(u.begin(), u.end());
      return;
    }
  }
  implicit_step(rate, state, t, dt / 2, halvings - 1);
  implicit_step(rate, state, t + dt / 2, dt / 2, halvings - 1);
}

/// Returns the backward Euler step for u' = rate(u, t).
inline Step backward_euler(const Rate& rate) {
  return [rate](Vector& u, double t, double dt) { implicit_step(rate, u, t, dt); };
}

/// Returns the classical explicit Runge-Kutta step of fourth order for u' = rate(u, t).
inline Step runge_kutta(const Rate& rate) {
  return [rate](Vector& state, double t, double dt) {
    auto u = Eigen::VectorXd::Map(state.data(), std::ssize(state));
    const Small a = rate(u, t);
    const Small b = rate(u + dt / 2 * a, t + dt / 2);
    const Small c = rate(u + dt / 2 * b, t + dt / 2);
    u += dt / 6 * (a + 2 * b + 2 * c + rate(u + dt * c, t + dt));
  };
}

/// The number of grid points on the periodic interval [0, 1) of the partial differential equations.
constexpr std::size_t cells = 128;

/// Takes one backward Euler step of u' + speed(u) × uₓ = viscosity × uₓₓ on the periodic interval [0, 1). The speed is
/// evaluated at the step's start.
inline void transport(std::span<double> u, double dt, double viscosity, const std::function<double(double u)>& speed) {
  // The corners of the cyclic matrix are a second right-hand side.
  const double diffusion = dt * viscosity * cells * cells;
  std::array<double, cells> below{};
  std::array<double, cells> above{};
  std::array<double, cells> wrapped{};
  std::array<double, cells> upper{};
  for (std::size_t i = 0; i < cells; ++i) {
    const double drift = dt * speed(u[i]) * cells / 2;
    below[i] = -diffusion - drift;
    above[i] = -diffusion + drift;
  }
  const std::size_t last = cells - 1;
  wrapped[0] = -below[0];
  wrapped[last - 1] = -above[last - 1];
  for (std::size_t i = 0; i < last; ++i) {
    const double pivot = 1 + 2 * diffusion - (i > 0 ? below[i] * upper[i - 1] : 0);
    upper[i] = above[i] / pivot;
    u[i] = (u[i] - (i > 0 ? below[i] * u[i - 1] : 0)) / pivot;
    wrapped[i] = (wrapped[i] - (i > 0 ? below[i] * wrapped[i - 1] : 0)) / pivot;
  }
  for (std::size_t i = last - 1; i-- > 0;) {
    u[i] -= upper[i] * u[i + 1];
    wrapped[i] -= upper[i] * wrapped[i + 1];
  }
  u[last] = (u[last] - above[last] * u[0] - below[last] * u[last - 1]) /
            (1 + 2 * diffusion + above[last] * wrapped[0] + below[last] * wrapped[last - 1]);
  for (std::size_t i = 0; i < last; ++i) {
    u[i] += wrapped[i] * u[last];
  }
}

/// Takes one backward Euler step of u' = viscosity × uₓₓ on the periodic interval [0, 1).
inline void diffuse(std::span<double> u, double dt, double viscosity) {
  transport(u, dt, viscosity, [](double) { return 0; });
}

/// Samples `shape` on the grid, as an initial state. If there are several `fields`, the field with the index k gets the
/// values for x in [k, k + 1).
inline Vector profile(const std::function<double(double x)>& shape, std::size_t fields = 1) {
  Vector values(cells * fields);
  for (std::size_t i = 0; i < values.size(); ++i) {
    values[i] = shape(static_cast<double>(i) / cells);
  }
  return values;
}

/// Returns one period of a sine on [0, 1).
inline double wave(double x) { return std::sin(2 * std::numbers::pi * x); }
/// Returns a narrow Gaussian of height 1 around x = 0.5.
inline double bump(double x) { return std::exp(-100 * (x - 0.5) * (x - 0.5)); }

/// Returns the boundaries of `slices` slices from 0 to `end`. The first slice ends at `first`, and the later boundaries
/// grow by a constant factor.
inline Vector growing_times(double first, double end, std::size_t slices) {
  Vector times{0};
  for (std::size_t i = 0; i < slices; ++i) {
    times.push_back(first * std::pow(end / first, static_cast<double>(i) / static_cast<double>(slices - 1)));
  }
  return times;
}

/// Returns the test problems that are small systems of ordinary differential equations, each with `slices` slices.
inline std::vector<BlackBox> ordinary_equations(std::size_t slices) {
  const auto until = [&](double end) { return parareal::uniform_times(0, end, slices); };
  const Rate van_der_pol = [](const Small& u, double) { return small({u[1], 5 * (1 - u[0] * u[0]) * u[1] - u[0]}); };
  const Rate robertson = [](const Small& u, double) {
    const double first = 0.04 * u[0] - 1e4 * u[1] * u[2];
    return small({-first, first - 3e7 * u[1] * u[1], 3e7 * u[1] * u[1]});
  };
  const Rate lorenz = [](const Small& u, double) {
    return small({10 * (u[1] - u[0]), u[0] * (28 - u[2]) - u[1], u[0] * u[1] - 8 * u[2] / 3});
  };
  const Rate duffing = [](const Small& u, double t) {
    return small({u[1], -0.2 * u[1] - u[0] - u[0] * u[0] * u[0] + 2 * std::cos(1.3 * t)});
  };
  const Rate predators = [](const Small& u, double) { return small({u[0] * (1 - u[1]), u[1] * (u[0] - 1) / 2}); };
  return {{"van der Pol, stiff", {2, 0}, until(12), backward_euler(van_der_pol), 100, 8},
          {"Robertson, growing slices",
           {1, 0, 0},
           growing_times(1e-3, 1e4, slices),
           backward_euler(robertson),
           50,
           1,
           1e-8},
          {"Lorenz", {20, 5, -5}, until(5), runge_kutta(lorenz), 50, 2},
          {"Duffing, forced", {1, 0}, until(20), backward_euler(duffing), 100, 2},
          {"Lotka-Volterra", {2, 1}, until(20), backward_euler(predators), 100, 2}};
}

/// Returns the test problems that are partial differential equations in one dimension, each with `slices` slices.
inline std::vector<BlackBox> partial_equations(std::size_t slices) {
  const auto until = [&](double end) { return parareal::uniform_times(0, end, slices); };
  const Step brusselator = [](Vector& u, double, double dt) {
    for (std::size_t i = 0; i < cells; ++i) {
      const double reaction = u[i] * u[i] * u[cells + i];
      u[cells + i] += dt * (3 * u[i] - reaction);
      u[i] += dt * (1 + reaction - 4 * u[i]);
    }
    diffuse(std::span(u).first(cells), dt, 0.02);
    diffuse(std::span(u).last(cells), dt, 0.02);
  };
  const Step fisher = [](Vector& u, double, double dt) {
    std::ranges::for_each(u, [&](double& value) { value += dt * value * (1 - value); });
    diffuse(u, dt, 1e-3);
  };
  const Step allen_cahn = [](Vector& u, double, double dt) {
    std::ranges::for_each(u, [&](double& value) { value += dt * value * (1 - value * value); });
    diffuse(u, dt, 5e-4);
  };
  const Step burgers = [](Vector& u, double, double dt) { transport(u, dt, 0.005, std::identity{}); };
  const auto advection = [](double viscosity) {
    return [=](Vector& u, double, double dt) { transport(u, dt, viscosity, [](double) { return 1; }); };
  };
  const Step tides = [](Vector& u, double t, double dt) {
    transport(u, dt, 0.01, [&](double) { return std::sin(40 * t); });
  };
  return {{"Brusselator with diffusion", profile([](double x) { return x < 1 ? 1 + wave(x) : 3; }, 2), until(10),
           brusselator, 50, 2},
          {"Fisher's front", profile([](double x) { return bump(x) / 10; }), until(12), fisher},
          {"Allen-Cahn", profile([](double x) { return wave(x) / 5 + wave(3 * x + 0.1) / 4; }), until(16), allen_cahn},
          {"Burgers", profile([](double x) { return 0.5 + wave(x); }), until(1), burgers},
          {"advection, viscosity 0.01", profile(bump), until(2), advection(0.01)},
          {"advection, viscosity 0.001", profile(bump), until(2), advection(0.001)},
          {"advection that turns", profile(bump), until(4), tides}};
}

/// Returns all test problems, each with `slices` time slices.
inline std::vector<BlackBox> all(std::size_t slices) {
  std::vector<BlackBox> boxes = ordinary_equations(slices);
  std::ranges::copy(partial_equations(slices), std::back_inserter(boxes));
  return boxes;
}

} // namespace black_boxes
