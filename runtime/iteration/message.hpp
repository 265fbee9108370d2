// The message that carries an iterate from one rank to the next.
#pragma once

#include <span>

namespace parareal {

/// What a rank passes to its successor: the output of its last slice, and how far that has converged.
struct Message {
  /// A view of the slice's output. It stays valid until the next call on the block or the channel that gave it.
  std::span<const double> state;
  bool last = false;    ///< No other message will follow.
  double update = 0;    ///< The largest change of any earlier slice's output in this iteration.
  double tolerance = 0; ///< The tolerance that holds for the solution up to this state.
  /// This last state may be wrong, since a rank reached the limit on iterations or the fine solver put off an error.
  bool doubtful = false;
};

} // namespace parareal
