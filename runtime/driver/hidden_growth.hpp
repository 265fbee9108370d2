// Notices a part of the state that grows below the tolerance, where the iteration does not follow it.
#pragma once

#include "runtime/iteration/slice_state.hpp"

namespace parareal {

/// The sizes, on one slice, of the state's *small part*: the components that are near or below the tolerance and have
/// not converged on their own scale. They are, in order, its 2-norm in the input of the last fine solve, in that
/// solve's result, in the slice's final input and in its final output. The last number counts the components that are
/// somewhat larger. If there are several, the small part is the tail of a field, which its neighbours feed.
using SmallPart = std::array<double, 5>;

/// Measures the small part of a slice that has the given final `output`. `solved` is its last fine solve.
[[nodiscard]] SmallPart small_part_of(const SliceState& state, const FineSolve& solved, const Vector& output);

/// Follows the small part from slice to slice. If the fine solver makes it grow faster than the iterate does, the true
/// solution holds a seed that the run has lost, although every update was below the tolerance.
class HiddenGrowth {
public:
  /// Goes over the next slice, and returns an estimate of how much of the small part its output lacks.
  [[nodiscard]] double after(const SmallPart& part);

private:
  double shortfall_ = 1; ///< The factor by which the fine solver's growth has outrun the iterate's.
  double grown_ = 0;     ///< The size that the small part would have if it grew as under the fine solver.
};

} // namespace parareal
