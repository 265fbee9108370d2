// Cuts a heat equation down to the part that one rank needs when the mesh is divided among ranks.
#pragma once

#include "numerics/problems/heat_equation.hpp"
#include "numerics/sparse/subdomain.hpp"

namespace parareal {

/// Returns the sparsity pattern of the equation's matrices: a stored zero for each pair of unknowns that share a cell
/// or a boundary facet.
[[nodiscard]] SparseMatrix couplings_of(const HeatEquation& equation);

/// Returns the part of the `whole` equation on the cells and facets that touch a rank's own unknowns. The result's
/// unknowns are those of the `subdomain`: the rank's own, and then the neighbouring ones of other ranks. `start` is the
/// temperature at every vertex of the whole mesh when the run starts.
[[nodiscard]] HeatEquation equation_on(const Subdomain& subdomain, const HeatEquation& whole, const Vector& start);

} // namespace parareal
