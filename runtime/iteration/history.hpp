// The kernel's own iteration in one process and without MPI, for predicting how a run will converge.
#pragma once

#include "parareal/problem.hpp"
#include "runtime/support/tolerance.hpp"

namespace parareal {

/// How a run under the `sync` schedule converges.
struct UpdateHistory {
  Vector updates;       ///< ‖λᵏ − λᵏ⁻¹‖ for k = 1, 2, and so on. It is empty if the iterates overflow.
  Extent extent;        ///< The size and the range of the last iterate.
  double tolerance = 0; ///< The tolerance that the last update is below, unless every slice became exact first.
};

/// Iterates until the update is below the tolerance. After each iteration, `on_update` gets two changes of a slice's
/// output, as vectors: the change of the first open slice, and the largest of all.
[[nodiscard]] UpdateHistory update_history(Problem& problem, const Vector& initial, std::span<const double> times,
                                           const ToleranceRule& rule, bool accelerated,
                                           const std::function<void(const Vector& change)>& on_update = {});

/// Widens the extent of a solution that starts from `initial` so that it covers one more state.
void widen(Extent& extent, Problem& problem, const Vector& state, const Vector& initial);

} // namespace parareal
