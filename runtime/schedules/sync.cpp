#include "runtime/schedules/schedules.hpp"

namespace parareal::schedules {

/// Classical Parareal. The numbers in the comments are the lines of the paper's Algorithm 1. The largest update travels
/// from rank to rank with the states, so the last rank can make the global test. After iteration k the first k slices
/// are exact, so there are at most as many iterations as slices.
template <> bool loop<Schedule::sync>(Block& block, Channel& channel, WindowContext& window) {
  for (std::size_t k = window.iterations_done + 1;; ++k) {
    if (!block.done()) {               // 11: i > k
      block.solve();                   // 12: v := F(λᵢ₋₁ᵏ)
      if (channel.expects_input()) {   // 13: i − 1 > k
        block.take(channel.receive()); // 14: wait for λᵢ₋₁ᵏ⁺¹
      }
      block.correct();               // 15 to 19: λᵢᵏ⁺¹ := G(λᵢ₋₁ᵏ⁺¹) + v − G(λᵢ₋₁ᵏ)
      channel.send(block.message()); // 21
    }
    const bool converged = channel.share_verdict(block.update() < block.tolerance() || block.done()); // 27
    if (converged || k == window.max_iterations) {
      return converged;
    }
  }
}

} // namespace parareal::schedules
