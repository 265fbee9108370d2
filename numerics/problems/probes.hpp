// Probes that read the temperature at given points of a mesh.
#pragma once

#include "numerics/problems/heat_equation.hpp"
#include "numerics/schemes/probe.hpp"

namespace parareal {

/// Gives the temperature at one point of the mesh, by linear interpolation between the corners of the cell around it.
struct PointProbe {
  /// Finds the cell that holds the point in `spec`, and the weights of its corners. Throws InputError if the point is
  /// outside the mesh, or lacks a z coordinate that the mesh needs.
  PointProbe(const HeatEquation& equation, const ProbeSpec& spec);

  /// Returns the part of the probe's value at `time` that comes from corners with prescribed (Dirichlet) temperatures.
  [[nodiscard]] double dirichlet_part(double time) const;
  /// Returns the temperature at the probe's point, given the unknowns `state` at `time`.
  [[nodiscard]] double value(const Vector& state, double time) const;

  /// A corner of the probe's cell whose temperature is prescribed by a Dirichlet condition, and so is not an unknown.
  struct DirichletCorner {
    Formula value; ///< The prescribed temperature, as a function of place and time.
    Point at;      ///< The corner's position.
    double weight; ///< The corner's weight in the interpolation.
  };
  std::string name; ///< The name that the user gave the probe.
  Probe unknowns;   ///< The corners whose temperatures are unknowns, each with its interpolation weight.
  std::vector<DirichletCorner> held;  ///< The corners whose temperatures are prescribed.
  std::optional<std::string> warning; ///< Says so if the point is a little outside the mesh.
};

} // namespace parareal
