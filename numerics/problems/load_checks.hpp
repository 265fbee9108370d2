// Finds loads that the mesh or the time steps are too coarse to see.
#pragma once

#include "numerics/problems/patch.hpp"

namespace parareal {

/// Returns a warning if fine steps that end at these `times` would miss changes of the formula. It looks at the first
/// of the `places`, and at those where the formula changes most. `u` is the temperature at each place.
[[nodiscard]] std::vector<std::string> missed_pulse_warnings(const Formula& formula, const std::vector<Point>& places,
                                                             const Vector& u, std::span<const double> times);

/// Returns a warning if the quadrature on the patch gets the formula's integral wrong, because the formula varies
/// within a cell. It tries a few of the `times`. `u` is the temperature at each of the patch's places.
[[nodiscard]] std::vector<std::string> unresolved_load_warnings(const Formula& formula, const Mesh& mesh,
                                                                const Patch& patch, const Vector& u,
                                                                std::span<const double> times);

/// Returns the same warning for a formula that is taken only at the corners of the `simplices`, as an initial or a
/// Dirichlet value is.
[[nodiscard]] std::vector<std::string> unresolved_value_warnings(const Formula& formula, const Mesh& mesh,
                                                                 const std::vector<Simplex>& simplices,
                                                                 std::span<const double> times);

} // namespace parareal
