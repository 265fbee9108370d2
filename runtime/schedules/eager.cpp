#include "schedules/schedules.hpp"

namespace parareal::schedules {

bool eager(Block& block, Channel& channel, std::size_t max_iterations) {
  const auto forward = [&] {
    if (channel.has_input()) {
      block.take(channel.receive());
    }
    block.correct();
    channel.send(block.message());
  };
  while (!block.done()) {
    if (block.settled()) {
      block.take(channel.receive());
      forward();
    } else if (block.iterations() == max_iterations) {
      return finish_without_solving(block, channel);
    } else if (block.solve(Block::Which::unsettled, [&](double done) {
                 if (!channel.has_input() || done > 0.9) {
                   return true;
                 }
                 forward();
                 return !block.done() &&
                        !((done < 0.25 || !channel.expects_input()) && block.drift() > block.tolerance());
               })) {
      channel.await_input(3 * block.coarse_cost());
      forward();
    }
  }
  return true;
}

} // namespace parareal::schedules
