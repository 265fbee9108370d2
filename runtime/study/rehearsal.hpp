// Estimates the convergence from the first iterations of Parareal itself, with a cheaper solver in place of the fine
// one.
#pragma once

#include "runtime/study/probes.hpp"

namespace parareal::study {

/// A rehearsal says too little with fewer rounds than this.
inline constexpr std::size_t least_rehearsed_rounds = 4;

/// The work of a rehearsal's first rounds on a window of this many slices, counted in fine solves.
[[nodiscard]] double work_of_rehearsal(const Crew& crew, const Sketch& sketch, const Blend& blend, std::size_t window,
                                       std::size_t rounds);

/// What a rehearsal has seen.
struct Rehearsal {
  Vector updates{};        ///< The largest update of each round.
  double gain = 1;         ///< The mean factor by which the coarse solver changed an update on one slice.
  bool has_failed = false; ///< Whether a solver failed, which ended the rehearsal.
};

/// Iterates on the first `window` slices of the sketch, with `blend` as the fine solver, until the updates are below
/// the tolerance or the budget is used up. The blend may include the coarse solver, which then costs nothing more.
[[nodiscard]] Rehearsal rehearse(Crew& crew, const Sketch& sketch, const Blend& blend, std::size_t window,
                                 double tolerance, bool accelerated);

/// Sets the `updates`, the `gain` and the `contraction` by continuing a rehearsal's updates at their last rate.
void extrapolate(const Rehearsal& rehearsal, std::size_t window, Convergence& convergence);

} // namespace parareal::study
