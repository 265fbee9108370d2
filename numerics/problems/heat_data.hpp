#pragma once

#include "numerics/formulas/quantity.hpp"

#include <optional>
#include <vector>

namespace parareal {

/// A value on a boundary or region, which is given by its number or name, or as `all`.
struct Assignment {
  std::string tag;
  Quantity value{};
};

/// Convection or radiation between a boundary and its surroundings.
struct Exchange {
  std::string tag;
  Quantity coefficient{}; ///< H, or the emissivity
  Quantity ambient{};
};

enum class TemperatureUnit { celsius, kelvin };

/// ρc ∂u/∂t = ∇·(k∇u) + s. Where entries of one list overlap, the later wins. Other boundaries are insulated.
struct HeatData {
  std::vector<Assignment> dirichlet{};
  std::vector<Assignment> flux{}; ///< k ∂u/∂n: positive heats the body
  std::vector<Exchange> robin{};
  std::vector<Assignment> diffusivity{}; ///< k where ρc is 1, otherwise 1
  std::vector<Assignment> source{};
  std::vector<Assignment> conductivity{};
  std::vector<Assignment> capacity{};
  std::vector<Exchange> radiation{};
  std::optional<TemperatureUnit> unit{};
  bool lumped = false;
};

struct ProbeSpec {
  std::string name;
  std::vector<double> at; ///< two or three coordinates
};

} // namespace parareal
