#include "runtime/schedules/schedules.hpp"

#include <cmath>

namespace parareal::schedules {
namespace {

// docs/schedules.md gives the reasons for these.
constexpr double young = 0.12;        ///< share of a solve
constexpr double nearly_done = 0.1;   ///< share of a solve that is left
constexpr double patience = 3;        ///< in C_G
constexpr double relay_budget = 0.05; ///< share of C_F that relaying may add to a solve
constexpr double worthwhile_gain = 40;

/// Applies G to the newest input, and passes the corrected output on.
void relay(Block& block, Channel& channel) {
  if (channel.has_input()) {
    block.take(channel.receive());
  }
  block.correct();
  channel.send(block.message());
}

/// Whether to start the running solve again on this input. A batch goes on, since its slices also correct each other.
/// A single slice goes on only if finishing brings x much nearer to the input, for the time that is left.
bool is_outdated(Block& block, const Message& input, double done) {
  if (done < young || block.running_slices() > 1) {
    return done < young;
  }
  return input.last || block.distance_from_solved(input.state) <
                           block.distance_from_running(input.state) * std::pow(worthwhile_gain, 1 - done);
}

/// F on the unsettled slices, relaying new input between its steps. Returns false if the solve was given up.
bool solve_and_relay(Block& block, Channel& channel) {
  const double cost_ratio = block.fine_cost() > 0 ? block.coarse_cost() / block.fine_cost() : 0.01;
  double relays = 0;
  const bool finished = block.solve(Block::Which::unsettled, [&](double done) {
    if (!channel.has_input() || 1 - done < std::max(nearly_done, patience * cost_ratio)) {
      return true;
    }
    const bool restart = is_outdated(block, channel.peek(), done);
    if (restart || channel.peek().last || (relays + 1) * cost_ratio <= relay_budget) {
      ++relays;
      relay(block, channel);
    }
    return !block.done() && !(restart && block.drift() > block.tolerance());
  });
  if (finished && relays == 0) { // the predecessor's next value is probably about to arrive
    channel.await_input(patience * block.coarse_cost());
  }
  return finished;
}

} // namespace

/// The paper's asynchronous model with choices: when to relay, when to restart, and when not to solve at all.
template <> bool loop<Schedule::eager>(Block& block, Channel& channel, WindowContext& window) {
  while (!block.done()) {
    if (block.settled()) {
      block.take(channel.receive());
      relay(block, channel);
    } else if (block.iterations() == window.max_iterations) {
      return finish_without_solving(block, channel);
    } else if (solve_and_relay(block, channel)) {
      relay(block, channel);
    }
  }
  return true;
}

} // namespace parareal::schedules
