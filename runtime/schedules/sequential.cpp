#include "runtime/schedules/schedules.hpp"

namespace parareal::schedules {

/// Runs the fine solver slice after slice, on one rank. This gives the reference answer.
template <> bool loop<Schedule::sequential>(Block& block, Channel& /*channel*/, WindowContext& /*window*/) {
  while (!block.done()) {
    block.step_sequentially();
  }
  return true;
}

} // namespace parareal::schedules
