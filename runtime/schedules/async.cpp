#include "runtime/schedules/schedules.hpp"

namespace parareal::schedules {
namespace {

/// The stopping test of Algorithm 2's line 22: whether all of the block's slices are final. It takes the predecessor's
/// last value if that has arrived and is within the tolerance of the input last solved for. A slice that merely gets no
/// new input is not done. The test runs between fine steps, so that the end travels from rank to rank at the speed of
/// the coarse solver.
bool has_ended(Block& block, Channel& channel) {
  if (channel.has_input() && channel.peek().last &&
      block.distance_from_solved(channel.peek().state) < block.tolerance()) {
    block.take(channel.receive());
    block.correct();
  }
  return block.done();
}

/// Runs the fine solver on the newest input. Messages move meanwhile, and the solve is given up if the block is done.
void solve_and_listen(Block& block, Channel& channel) {
  double last_look = 0;
  block.solve(Block::Which::open, [&](double done) {
    last_look = done;
    return !has_ended(block, channel);
  });
  // On a balanced machine, the predecessor sends at this very moment. If the solver polled just before its end, the
  // rank does not look for messages again, or microseconds of noise would decide the number of iterations.
  if (last_look < 0.98) {
    channel.progress();
  }
}

} // namespace

/// Asynchronous Parareal, which never waits, and uses the newest input that has arrived. The numbers in the comments
/// are the lines of the paper's Algorithm 2.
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
