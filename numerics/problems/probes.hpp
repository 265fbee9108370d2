#pragma once

#include "numerics/problems/heat_equation.hpp"
#include "numerics/schemes/probe.hpp"

namespace parareal {

/// The value at a point of the mesh: a weighted sum over the corners of its cell.
struct PointProbe {
  /// Throws InputError if the point is outside the mesh.
  PointProbe(const HeatEquation& equation, const ProbeSpec& spec);

  /// What the corners with Dirichlet values add.
  [[nodiscard]] double held_part(double time) const;
  [[nodiscard]] double value(const Vector& state, double time) const;

  struct Held {
    Formula value;
    Point at;
    double weight;
  };
  std::string name;
  Probe unknowns;
  std::vector<Held> held;
};

} // namespace parareal
