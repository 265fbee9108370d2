#include "runtime/schedules/schedules.hpp"

#include <cmath>

namespace parareal::schedules {
namespace {

// docs/reference/schedules.md gives the reasons for the constants below.

/// Until this share of a solve is done, it is restarted for any input that has moved by more than the tolerance.
constexpr double young = 0.12;
/// A solve with less than this share left is finished before new input is taken.
constexpr double nearly_done = 0.1;
/// A delay of this many coarse solves is accepted, to finish a fine solve or to wait for input that is about to arrive.
constexpr double patience = 3;
/// Relaying may add this share to the time of a fine solve.
constexpr double relay_budget = 0.05;
/// How many times nearer to the newest input a whole fine solve must bring a slice, to be worth finishing.
constexpr double worthwhile_gain = 40;

/// Takes any new input, corrects the outputs with the coarse solver, and passes the block's output on.
void relay(Block& block, Channel& channel) {
  if (channel.has_input()) {
    block.take(channel.receive());
  }
  block.correct();
  channel.send(block.message());
}

/// Whether to restart the running solve, of which the share `done` is finished, on this new input. A solve that has
/// barely begun restarts. After that a batch goes on, since its slices also correct each other. A single slice restarts
/// if the new input is final, or if finishing would not bring its last solved input much nearer to the new one, for the
/// time that is left.
bool is_outdated(Block& block, const Message& input, double done) {
  if (done < young || block.running_slices() > 1) {
    return done < young;
  }
  return input.last || block.distance_from_solved(input.state) <
                           block.distance_from_running(input.state) * std::pow(worthwhile_gain, 1 - done);
}

/// Runs the fine solver on the unsettled slices, and relays new input between its steps. Returns false if the solve was
/// given up.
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
  if (finished && relays == 0) { // The predecessor's next value is probably about to arrive.
    channel.await_input(patience * block.coarse_cost());
  }
  return finished;
}

/// Runs a fine solver that cannot be interrupted, and then waits for the predecessor's next value. A solve that began
/// just before that value came would hold it up for a whole solve, and so would each later rank in turn.
void solve_and_wait(Block& block, Channel& channel, const Worker& worker) {
  block.solve(Block::Which::unsettled);
  // A solver that uses the C API is known to poll only after its first solve, so the worker is asked again.
  if (channel.expects_input() && !worker.can_interrupt()) {
    block.take(channel.receive());
  }
}

} // namespace

/// Asynchronous Parareal that avoids needless work. A rank passes corrections on at once, restarts a solve whose input
/// is out of date, and does not solve at all while its slices are settled. It fits the paper's asynchronous model.
template <> bool loop<Schedule::eager>(Block& block, Channel& channel, WindowContext& window) {
  while (!block.done()) {
    if (block.settled()) {
      block.take(channel.receive());
      relay(block, channel);
    } else if (block.iterations() == window.max_iterations) {
      return finish_without_solving(block, channel);
    } else if (!window.worker.can_interrupt()) {
      solve_and_wait(block, channel, window.worker);
      relay(block, channel);
    } else if (solve_and_relay(block, channel)) {
      relay(block, channel);
    }
  }
  return true;
}

} // namespace parareal::schedules
