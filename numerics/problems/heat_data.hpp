// The description of a heat problem as the user gives it, before its tags are looked up in a mesh.
#pragma once

#include "numerics/formulas/quantity.hpp"

#include <optional>
#include <vector>

namespace parareal {

/// The user's choice of a value, such as a temperature or a conductivity, on one boundary or region of the mesh.
struct Assignment {
  std::string tag;  ///< The name or number of the boundary or region, or `all`.
  Quantity value{}; ///< The number or formula that applies on the boundary or region.
};

/// A boundary condition by which heat passes between a boundary and its surroundings, by convection or radiation.
struct Exchange {
  std::string tag;        ///< The name or number of the boundary, or `all`.
  Quantity coefficient{}; ///< The heat transfer coefficient H for convection, or the emissivity for radiation.
  Quantity ambient{};     ///< The temperature of the surroundings.
};

/// The unit of all temperatures in a heat problem, which fixes where absolute zero lies.
enum class TemperatureUnit { celsius, kelvin };

/// The user's materials, sources and boundary conditions for the heat equation ρc ∂u/∂t = ∇·(k∇u) + s, where u is the
/// temperature. Where entries of one list overlap, the later one wins. Boundaries without an entry are insulated.
struct HeatData {
  std::vector<Assignment> dirichlet{}; ///< The temperatures that are prescribed on boundaries.
  std::vector<Assignment> flux{};      ///< The heat fluxes k ∂u/∂n on boundaries. A positive one heats the body.
  std::vector<Exchange> robin{};       ///< Convection on boundaries: the inflow is H × (ambient − temperature).
  /// The thermal diffusivity of regions, used as the conductivity k with a capacity ρc of 1. Regions without an entry
  /// get 1. It applies only if no conductivity and no capacity is given.
  std::vector<Assignment> diffusivity{};
  std::vector<Assignment> source{};       ///< The heat s produced per volume and time in regions; zero elsewhere.
  std::vector<Assignment> conductivity{}; ///< The thermal conductivity k of every region; empty if none is given.
  std::vector<Assignment> capacity{}; ///< The heat capacity per volume, ρc, of every region; empty if none is given.
  std::vector<Exchange> radiation{};  ///< Radiation on boundaries, by the Stefan–Boltzmann law.
  std::optional<TemperatureUnit> unit{}; ///< The unit of temperatures; empty if the user has stated none.
  bool lumped = false;                   ///< Whether the mass matrix is lumped, that is, made diagonal.
};

/// The user's request to record the temperature over time at one point of the mesh.
struct ProbeSpec {
  std::string name;       ///< The label of the probe's values in the output.
  std::vector<double> at; ///< The point's two or three coordinates.
};

} // namespace parareal
