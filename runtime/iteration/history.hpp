// Runs the Parareal iteration in one process and without MPI, to predict how a real run will converge.
#pragma once

#include "parareal/problem.hpp"
#include "runtime/support/tolerance.hpp"

namespace parareal {

/// How a run under the `sync` schedule converges.
struct UpdateHistory {
  Vector updates; ///< The largest change of a slice's output in each iteration. It is empty if the iterates overflow.
  Extent extent;  ///< The size and the range of the last iterate.
  double tolerance = 0; ///< The tolerance that the last update is below, unless every slice became exact first.
};

/// Runs classical Parareal until the update is below the tolerance that `rule` gives. After each iteration, `on_update`
/// is called twice with the change of a slice's output, as a vector: first for the earliest slice that was not yet
/// exact, and then for the slice that changed most.
[[nodiscard]] UpdateHistory update_history(Problem& problem, const Vector& initial, std::span<const double> times,
                                           const ToleranceRule& rule, bool accelerated,
                                           const std::function<void(const Vector& change)>& on_update = {});

/// Widens the extent of a solution that starts from `initial` so that it covers one more state.
void widen(Extent& extent, Problem& problem, const Vector& state, const Vector& initial);

} // namespace parareal
