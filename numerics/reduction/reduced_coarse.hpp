// The reduced coarse solver, which takes the fine solver's steps on a small basis, and the search for that basis's
// size. docs/reference/coarse-solvers.md describes the method.
#pragma once

#include "numerics/problems/linear_problem.hpp"
#include "numerics/reduction/basis_facts.hpp"
#include "numerics/reduction/projection.hpp"

#include <set>

namespace parareal {

/// The data of a reduced coarse solver, which takes the fine solver's steps on a small basis of the problem's modes,
/// and a summary of that basis. `set_reduced_coarse` turns it into a solver.
struct ReducedCoarse {
  CoarseModes modes{}; ///< The basis, its modes, and the fine solver's effect on them.
  BasisFacts facts{};  ///< The basis's size, whether that is enough, and the time that it took to build.
};

/// Builds a reduced coarse solver by growing the projection's basis until two successive sizes give the same fine
/// solution, or until it has about `most` vectors and no more. The result's `modes.basis` is left empty, to save a
/// copy: it is the first `facts.modes` vectors of the projection's basis. Throws InputError if the system cannot be
/// projected.
[[nodiscard]] ReducedCoarse size_basis(Projection& projection, std::size_t most = most_coarse_modes);

/// Returns a set-up task that builds a reduced coarse solver with at most `most` modes on one rank, and copies it to
/// the other ranks of the team. It goes into `result`, basis included. `result`, `system` and `initial` must outlive
/// the task.
[[nodiscard]] SetupTask basis_task(ReducedCoarse& result, const LinearSystem& system, const Vector& initial,
                                   const SolverTarget& target, std::size_t most);

/// Installs `reduced`, which must include its basis, as the problem's coarse solver: for single slices, and for each
/// number of slices in `strides`. Unless the basis has settled, a backward Euler step advances the part of the state
/// outside it, so that slowly decaying errors there still show in Parareal's updates. That step is solved iteratively
/// if `iteration` is given.
void set_reduced_coarse(LinearProblem& problem, ReducedCoarse reduced, const LinearSystem& system,
                        const Vector& initial, double slice_length, std::set<std::size_t> strides,
                        const std::optional<IterativeSettings>& iteration);

} // namespace parareal
