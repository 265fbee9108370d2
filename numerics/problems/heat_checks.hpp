// Checks for signs that a heat problem is not what its user meant.
#pragma once

#include "numerics/problems/heat_equation.hpp"

namespace parareal {

/// Returns a warning for each boundary condition, source or material in `data` that has no effect, and one if some
/// regions keep the default diffusivity while others are given a value.
[[nodiscard]] std::vector<std::string> condition_warnings(const HeatEquation& equation, const HeatData& data);

/// Returns warnings of likely mistakes in units: `initial` temperatures in degrees Celsius that are taken for kelvin,
/// and a mesh in millimetres that is taken for metres, unless `scaled` says that the user gave a scale for it. Throws
/// InputError if an initial temperature is below absolute zero.
[[nodiscard]] std::vector<std::string> unit_warnings(const HeatEquation& equation, const HeatData& data,
                                                     const Vector& initial, bool scaled);

} // namespace parareal
