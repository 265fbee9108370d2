// A heat equation cut down to what one rank needs.
#pragma once

#include "numerics/problems/heat_equation.hpp"
#include "numerics/sparse/subdomain.hpp"

namespace parareal {

/// Which unknowns share a cell or a facet.
[[nodiscard]] SparseMatrix couplings_of(const HeatEquation& equation);

/// The cells and facets that touch the rank's own unknowns. Its unknowns are the subdomain's, ghosts and all.
/// `start` is the whole field at the run's start.
[[nodiscard]] HeatEquation equation_on(const Subdomain& subdomain, const HeatEquation& whole, const Vector& start);

} // namespace parareal
