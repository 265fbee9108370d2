// The coarse solvers that take time steps: plain steps of a scheme, or a fitted sum of backward Euler steps.
#pragma once

#include "numerics/schemes/fit.hpp"

namespace parareal {

/// Describes how a stepped or a fitted coarse solver crosses a slice. It takes equally long legs, one after another
/// from the slice's start, and returns a weighted sum of the states at their ends. A stepped solver has a single leg
/// over the whole slice, which holds all of its time steps. A fitted one has several legs of one backward Euler step
/// each. Their length and weights are fitted so that it damps each mode as the fine solver does, and they need not add
/// up to the slice.
class CoarseSteps {
public:
  /// Fits the legs to the fine solver if `discretisation.kind` is `fitted`, and otherwise uses `discretisation.coarse`.
  explicit CoarseSteps(const Discretisation& discretisation);

  /// Returns the time scheme and the number of steps with which each leg is crossed.
  [[nodiscard]] const Stepping& leg() const { return leg_; }
  /// Returns the length of each coarse time step in a slice of length `slice_length`.
  [[nodiscard]] double step(double slice_length) const { return leg_.step(fit_.gamma * slice_length); }
  /// Returns the map from the start value to the end value that the coarse solver gives over one slice, for the scalar
  /// equation u' = −rate × u + load.
  [[nodiscard]] Affine across(double slice_length, double rate, double load) const;
  /// Returns the factor by which the coarse solver multiplies a mode over one slice, if the exact factor is exp(−z).
  [[nodiscard]] std::complex<double> factor(std::complex<double> z) const;

  /// Advances `state` over the slice, in place. `take_leg` does the actual time stepping: it must advance the state
  /// that it is given over the interval of one leg.
  void advance(Vector& state, const Slice& slice, const std::function<void(Vector&, const Slice&)>& take_leg);

private:
  Stepping leg_; ///< The time scheme and the number of steps of each leg.
  FittedWeights
      fit_;    ///< The legs' length and weights. A stepped solver keeps the default: one leg over the whole slice.
  Vector sum_; ///< Scratch space for the weighted sum of the states at the legs' ends.
};

} // namespace parareal
