// Declares the loop that each schedule defines in its own file. In the loops' comments, F is the fine solver, G is the
// coarse solver, and λᵢᵏ is the output of slice i in iteration k. The README cites "the paper".
#pragma once

#include "runtime/iteration/block.hpp"
#include "runtime/kernel/window_context.hpp"

namespace parareal::schedules {

/// Runs one schedule's iteration on this rank's block, which already holds its first guess if the schedule needs one.
/// Every rank that has slices calls it. It ends when the rank is done or a slice has had `window.max_iterations`
/// iterations, and returns whether the rank's slices converged.
template <Schedule> bool loop(Block& block, Channel& channel, WindowContext& window);
/// A pointer to the loop of some schedule.
using Loop = bool (*)(Block&, Channel&, WindowContext&);

/// Ends a rank that has reached the limit on iterations. It waits for the predecessor's last value, corrects its
/// outputs with the coarse solver alone, and sends its own last message. Returns whether the rank's slices converged.
inline bool finish_without_solving(Block& block, Channel& channel) {
  while (channel.expects_input()) {
    block.take(channel.receive());
  }
  block.correct();
  Message message = block.message();
  message.last = true;
  message.doubtful |= !block.done();
  channel.send(message);
  return block.done();
}

} // namespace parareal::schedules
