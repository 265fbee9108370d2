#pragma once

#include "runtime/iteration/block.hpp"
#include "runtime/kernel/window_context.hpp"

namespace parareal::schedules {

/// A schedule's loop, which its own file defines. It runs on every rank of the chain, from an initialised block, until
/// the rank is done or a slice has had `window.max_iterations` fine solves, and returns whether the rank's slices
/// converged.
template <Schedule> bool loop(Block& block, Channel& channel, WindowContext& window);

/// Ends a rank that may solve no more: passes on the predecessor's last value, with a coarse correction.
inline bool finish_without_solving(Block& block, Channel& channel) {
  while (channel.expects_input()) {
    block.take(channel.receive());
  }
  block.correct();
  Message message = block.message();
  message.last = true;
  message.cut_short |= !block.done();
  channel.send(message);
  return block.done();
}

} // namespace parareal::schedules
