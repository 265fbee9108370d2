// Measures real time, even inside a simulation.
#pragma once

#include <chrono>
#include <ctime>

namespace parareal {

/// The real time in seconds, on a monotonic clock with an arbitrary origin. A simulation does not affect it.
[[nodiscard]] inline double wall_seconds() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

/// The processor time that the calling thread has used, in seconds.
[[nodiscard]] inline double thread_seconds() {
  timespec used{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &used);
  return static_cast<double>(used.tv_sec) + 1e-9 * static_cast<double>(used.tv_nsec);
}

/// Calls `work`, and returns the real seconds that it took.
template <class Work> [[nodiscard]] double seconds_of(Work&& work) {
  const double begin = wall_seconds();
  work();
  return wall_seconds() - begin;
}

} // namespace parareal
