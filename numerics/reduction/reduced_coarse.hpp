// The reduced G, and how its basis finds its size. docs/convergence.md has the method.
#pragma once

#include "numerics/problems/linear_problem.hpp"
#include "numerics/reduction/basis_facts.hpp"
#include "numerics/reduction/projection.hpp"

#include <set>

namespace parareal {

struct ReducedCoarse {
  CoarseModes modes{};
  BasisFacts facts{};
};

/// Grows the basis until it is settled, or has the `most` modes that are allowed. The result's `basis` is left empty:
/// it is the beginning of the projection's. Throws InputError if the projection has an obstacle.
[[nodiscard]] ReducedCoarse size_basis(Projection& projection, std::size_t most = most_coarse_modes);

/// Sizes a basis of its own, and keeps it in the result.
[[nodiscard]] Chore basis_chore(ReducedCoarse& result, const LinearSystem& system, const Vector& initial,
                                const Goal& goal, std::size_t most);

/// Gives the problem this G, basis included, for one slice and for these strides. Unless the basis is settled, a
/// backward Euler step carries what lies outside it, so that slow errors there still show in the updates.
void set_reduced_coarse(LinearProblem& problem, ReducedCoarse reduced, const LinearSystem& system,
                        const Vector& initial, double slice_length, std::set<std::size_t> strides,
                        const std::optional<Iteration>& iteration);

} // namespace parareal
