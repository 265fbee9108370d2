// Six more black boxes, which were written before the ladder was tuned and played no part in its tuning.
#pragma once

#include "black_boxes.hpp"

namespace black_boxes {

/// Returns the second difference of a periodic profile at each grid point.
inline Vector curvature(const Vector& u) {
  Vector result(cells);
  for (std::size_t i = 0; i < cells; ++i) {
    result[i] = (u[(i + 1) % cells] - 2 * u[i] + u[(i + cells - 1) % cells]) * cells * cells;
  }
  return result;
}

/// Returns the six problems, each with `slices` time slices. Their `coarse_steps` are the fewest that work with 64.
inline std::vector<BlackBox> others(std::size_t slices) {
  const auto until = [&](double end) { return parareal::uniform_times(0, end, slices); };
  const Step explicit_heat = [](Vector& u, double t, double dt) { // It is stable for dt up to 0.00305.
    const Vector bend = curvature(u);
    for (std::size_t i = 0; i < cells; ++i) {
      u[i] += dt * (0.01 * bend[i] + std::cos(5 * t) * bump(static_cast<double>(i) / cells) - u[i] * u[i] * u[i]);
    }
  };
  const Step upwind = [](Vector& u, double, double dt) { // It is stable for dt up to 1 / 128 over the largest speed.
    const Vector before = u;
    for (std::size_t i = 0; i < cells; ++i) {
      const double left = before[(i + cells - 1) % cells];
      u[i] -= dt * cells * (before[i] * before[i] - left * left) / 2;
    }
  };
  const Step crank_nicolson = [](Vector& u, double t, double dt) {
    const Vector bend = curvature(u);
    for (std::size_t i = 0; i < cells; ++i) {
      u[i] += dt * (0.05 / 2 * bend[i] + std::sin(6 * (t + dt / 2)) * wave(static_cast<double>(i) / cells));
    }
    diffuse(u, dt / 2, 0.05);
  };
  const Step verlet = [](Vector& u, double, double dt) { // The state is a planet's position and velocity.
    for (const double drift : {dt, 0.0}) {
      const double pull = dt / 2 / std::pow(std::hypot(u[0], u[1]), 3);
      u[2] -= pull * u[0];
      u[3] -= pull * u[1];
      u[0] += drift * u[2];
      u[1] += drift * u[3];
    }
  };
  const Step heun = [](Vector& u, double, double dt) { // FitzHugh and Nagumo's model of a nerve.
    const auto rate = [](double v, double w) {
      return std::array{3 * (v - v * v * v / 3 + w), (0.2 - v - 0.2 * w) / 3};
    };
    const auto first = rate(u[0], u[1]);
    const auto second = rate(u[0] + dt * first[0], u[1] + dt * first[1]);
    u = {u[0] + dt * (first[0] + second[0]) / 2, u[1] + dt * (first[1] + second[1]) / 2};
  };
  const Rate hires = [](const Small& u, double) { // Schäfer's model of a plant's response to light.
    const double binding = 280 * u[5] * u[7];
    return small({-1.71 * u[0] + 0.43 * u[1] + 8.32 * u[2] + 0.0007, 1.71 * u[0] - 8.75 * u[1],
                  -10.03 * u[2] + 0.43 * u[3] + 0.035 * u[4], 8.32 * u[1] + 1.71 * u[2] - 1.12 * u[3],
                  -1.745 * u[4] + 0.43 * u[5] + 0.43 * u[6],
                  -binding + 0.69 * u[3] + 1.71 * u[4] - 0.43 * u[5] + 0.69 * u[6], binding - 1.81 * u[6],
                  1.81 * u[6] - binding});
  };
  const Vector block = profile([](double x) { return x > 0.3 && x < 0.6 ? 1 : 0; });
  return {{"heat, explicit", profile(bump), until(1), explicit_heat, 100, 6},
          {"Burgers, explicit upwind", profile([](double x) { return 1 + wave(x) / 4; }), until(1), upwind, 100, 3},
          {"heat, Crank-Nicolson", block, until(4), crank_nicolson, 100, 2},
          {"Kepler, Verlet", {0.7, 0, 0, std::sqrt(1.3 / 0.7)}, until(12), verlet, 100, 1},
          {"FitzHugh-Nagumo, Heun", {-1, 1}, until(20), heun, 100, 2},
          {"HIRES, stiff", {1, 0, 0, 0, 0, 0, 0, 0.0057}, until(320), backward_euler(hires), 100, 1, 1e-8}};
}

} // namespace black_boxes
