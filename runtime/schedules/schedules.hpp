// The schedules. Each runs on every rank of the chain, from an initialised block, until the rank is done or a slice
// has had `max_iterations` fine solves, and returns whether the rank's slices have converged.
#pragma once

#include "kernel/block.hpp"
#include "kernel/channel.hpp"

namespace parareal {

namespace schedules {
bool sequential(Block& block, Channel& channel, std::size_t max_iterations);
bool sync(Block& block, Channel& channel, std::size_t max_iterations);
bool pipelined(Block& block, Channel& channel, std::size_t max_iterations);
bool async(Block& block, Channel& channel, std::size_t max_iterations);
bool eager(Block& block, Channel& channel, std::size_t max_iterations);

/// Ends a rank that may solve no more: passes on the predecessor's last value, with a coarse correction.
inline bool finish_without_solving(Block& block, Channel& channel) {
  while (channel.expects_input()) {
    block.take(channel.receive());
  }
  block.correct();
  Message message = block.message();
  message.last = true;
  channel.send(message);
  return block.done();
}
} // namespace schedules

struct ScheduleRules {
  bool (*run)(Block&, Channel&, std::size_t);
  Channel::Delivery delivery;
  Block::Finality finality;
};

[[nodiscard]] inline ScheduleRules rules_of(Schedule schedule) {
  using enum Channel::Delivery;
  using enum Block::Finality;
  switch (schedule) {
  case Schedule::sequential:
    return {schedules::sequential, every, exact};
  case Schedule::sync:
    return {schedules::sync, every, exact};
  case Schedule::pipelined:
    return {schedules::pipelined, every, settled};
  case Schedule::async:
    return {schedules::async, newest, settled};
  case Schedule::eager:
    break;
  }
  return {schedules::eager, newest, settled};
}

} // namespace parareal
