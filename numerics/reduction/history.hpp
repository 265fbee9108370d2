#pragma once

#include "parareal/problem.hpp"
#include "runtime/support/tolerance.hpp"

namespace parareal {

/// What `sync` would find.
struct History {
  Vector updates; ///< ‖λᵏ − λᵏ⁻¹‖ for k = 1, 2, …; none if the iterates overflow
  Extent extent;  ///< its size and change
  double tolerance = 0;
};

/// Runs Parareal's iterates in a plain loop, until their update is below the tolerance. `on_largest` gets each
/// iteration's largest update and the one of its first open slice.
[[nodiscard]] History update_history(Problem& problem, const Vector& initial, std::span<const double> times,
                                     const ToleranceRule& rule, bool accelerated,
                                     const std::function<void(const Vector& update)>& on_largest = {});

} // namespace parareal
