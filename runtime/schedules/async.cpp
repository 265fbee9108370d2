#include "runtime/schedules/schedules.hpp"

namespace parareal::schedules {
namespace {

/// Line 22, asked between fine steps so that the end travels down the chain at the speed of G rather than of F.
/// A slice that merely gets no new input is not done: only its predecessor's last value can end it.
bool has_ended(Block& block, Channel& channel) {
  if (channel.has_input() && channel.peek().last &&
      block.distance_from_solved(channel.peek().state) < block.tolerance()) {
    block.take(channel.receive());
    block.correct();
  }
  return block.done();
}

/// F on the newest input. Messages move meanwhile, and the solve is given up if the run ends.
void solve_and_listen(Block& block, Channel& channel) {
  double last_look = 0;
  block.solve(Block::Which::open, [&](double done) {
    last_look = done;
    return !has_ended(block, channel);
  });
  // On a balanced machine the predecessor sends at this very moment. A look just before counts as the last one,
  // or microseconds of noise would decide the iteration count.
  if (last_look < 0.98) {
    channel.progress();
  }
}

} // namespace

/// The paper's Algorithm 2, by its line numbers. It never waits, and uses the newest input that has arrived.
template <> bool loop<Schedule::async>(Block& block, Channel& channel, WindowContext& window) {
  while (!block.done()) {
    if (block.iterations() == window.max_iterations) {
      return finish_without_solving(block, channel);
    }
    solve_and_listen(block, channel); // 15: v := F(λᵢ₋₁ᵏ)
    if (channel.has_input()) {
      block.take(channel.receive()); // λᵢ₋₁ᵏ⁺¹, which is otherwise λᵢ₋₁ᵏ
    }
    block.correct(Block::Coarse::everywhere); // 16, 17: λᵢᵏ⁺¹ := G(λᵢ₋₁ᵏ⁺¹) + v − G(λᵢ₋₁ᵏ)
    channel.send(block.message());            // 19
  }
  return true;
}

} // namespace parareal::schedules
