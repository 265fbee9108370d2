// Measures real time, even inside a simulation.
#pragma once

#include <chrono>

namespace parareal {

/// The real time in seconds, on a monotonic clock with an arbitrary origin. A simulation does not affect it.
[[nodiscard]] inline double wall_seconds() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

/// Calls `work`, and returns the real seconds that it took.
template <class Work> [[nodiscard]] double seconds_of(Work&& work) {
  const double begin = wall_seconds();
  work();
  return wall_seconds() - begin;
}

} // namespace parareal
