// A wave that drifts around a ring and fades. It is also the model for adding a kind of problem: see
// docs/architecture.md.
#pragma once

#include "jobs/equations/linear_equations.hpp"
#include "jobs/equations/load_context.hpp"

#include <numbers>

namespace parareal {

/// Assembles ∂u/∂t + a ∂u/∂x = ν ∂²u/∂x² on the periodic interval [0, 1), with a = 1 and ν = 0.02, by central
/// differences on 200 points. The wave starts as sin 2πx, unless --initial gives other values.
inline std::unique_ptr<Equations> load_advection_diffusion(LoadContext& context) {
  constexpr int points = 200;
  constexpr double spacing = 1.0 / points;
  constexpr double drift = 1 / (2 * spacing);
  constexpr double diffusion = 0.02 / (spacing * spacing);

  // The system is M u' = −K u + f, with the identity for M and no load f.
  const auto system = std::make_shared<LinearSystem>(
      LinearSystem{SparseMatrix(points, points), SparseMatrix(points, points), Vector(points)});
  system->mass.setIdentity();
  Vector wave;
  for (int i = 0; i < points; ++i) {
    system->stiffness.insert(i, (i + points - 1) % points) = -diffusion - drift;
    system->stiffness.insert(i, i) = 2 * diffusion;
    system->stiffness.insert(i, (i + 1) % points) = -diffusion + drift;
    wave.push_back(std::sin(2 * std::numbers::pi * i * spacing));
  }
  system->stiffness.makeCompressed();
  return std::make_unique<LinearEquations>(system, context.initial_values(points).value_or(wave));
}

} // namespace parareal
