// Turns a linear heat equation into the matrices and loads of a system of ordinary differential equations.
#pragma once

#include "numerics/problems/heat_equation.hpp"
#include "numerics/schemes/linear_system.hpp"

namespace parareal {

/// Assembles the system M u' = −K u + f(t) of a heat equation with linear finite elements. The equation must be linear,
/// with constant matrices and separable loads: its `why_general()` must be empty.
[[nodiscard]] std::shared_ptr<LinearSystem> assemble_heat(const HeatEquation& equation);

} // namespace parareal
