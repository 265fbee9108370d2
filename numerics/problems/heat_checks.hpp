// Signs that a heat problem is not what its user meant.
#pragma once

#include "numerics/problems/heat_equation.hpp"

namespace parareal {

/// Warns of each entry that has no effect, and of regions that keep the default diffusivity while others are given one.
[[nodiscard]] std::vector<std::string> condition_warnings(const HeatEquation& equation, const HeatData& data);

/// Warns of degrees Celsius taken for kelvin, and of millimetres taken for metres unless the user has `scaled` the
/// mesh. Throws InputError for a start below absolute zero.
[[nodiscard]] std::vector<std::string> unit_warnings(const HeatEquation& equation, const HeatData& data,
                                                     const Vector& initial, bool scaled);

} // namespace parareal
