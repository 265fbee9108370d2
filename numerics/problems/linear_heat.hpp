#pragma once

#include "numerics/problems/heat_equation.hpp"
#include "numerics/schemes/linear_system.hpp"

namespace parareal {

/// For an equation whose `why_general` is empty.
[[nodiscard]] std::shared_ptr<LinearSystem> assemble_heat(const HeatEquation& equation);

} // namespace parareal
