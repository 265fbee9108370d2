#pragma once

#include <chrono>

namespace parareal {

/// Real seconds on a monotonic clock, also inside a simulation.
[[nodiscard]] inline double wall_seconds() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

template <class Work> [[nodiscard]] double seconds_of(Work&& work) {
  const double begin = wall_seconds();
  work();
  return wall_seconds() - begin;
}

} // namespace parareal
