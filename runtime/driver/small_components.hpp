// Finds components of the state that are so much smaller than the others that the tolerance does not control them.
#pragma once

#include "parareal/communicators.hpp"
#include "runtime/iteration/block.hpp"

namespace parareal {

/// Keeps the size of each component over a run, and how far the component was from converging.
class SmallComponents {
public:
  /// Takes in a block whose schedule has ended.
  void include(Block& block);
  /// Returns a warning if a whole component or field stayed below the `tolerance`, and has not converged on its own
  /// scale. The tails of a smooth field get none. All ranks must call it together, with the run's `initial` state.
  [[nodiscard]] std::optional<std::string> warning(Communicators comms, const Vector& initial, double tolerance);

private:
  Vector sizes_;     ///< For each component, its largest absolute value at a slice's end.
  Vector leftovers_; ///< For each component, the most that a slice's final input differs from its last solved one.
};

} // namespace parareal
