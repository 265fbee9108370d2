#include "runtime/schedules/schedules.hpp"

namespace parareal::schedules {

/// Computes the iterates of classical Parareal, the paper's Algorithm 1, with no global test. A slice is final when its
/// predecessor's final value leaves it settled, and a rank tells its successor so with its last message.
template <> bool loop<Schedule::pipelined>(Block& block, Channel& channel, WindowContext& window) {
  for (std::size_t k = window.iterations_done + 1; !block.done(); ++k) {
    block.solve();
    if (channel.expects_input()) {
      block.take(channel.receive());
    }
    block.correct();
    if (k == window.max_iterations) {
      return finish_without_solving(block, channel);
    }
    channel.send(block.message());
  }
  return true;
}

} // namespace parareal::schedules
