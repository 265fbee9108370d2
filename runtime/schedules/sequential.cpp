#include "runtime/schedules/schedules.hpp"

namespace parareal::schedules {

/// F slice after slice, on one rank: the reference answer.
template <> bool loop<Schedule::sequential>(Block& block, Channel& /*channel*/, WindowContext& /*window*/) {
  while (!block.done()) {
    block.step_sequentially();
  }
  return true;
}

} // namespace parareal::schedules
