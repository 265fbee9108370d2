// Measures the real time that a rank's own work takes, also where simulated ranks take turns on one core.
#pragma once

#include "runtime/support/backend.hpp"
#include "runtime/support/stopwatch.hpp"

namespace parareal {

/// A stopwatch that starts when it is made. If a simulated rank calls MPI in the middle of its work, the other ranks
/// run meanwhile, so then only the processor time of its own thread counts.
class WorkClock {
public:
  /// The real seconds of this rank's work since the clock started.
  [[nodiscard]] double seconds() const {
    const bool others_ran = simulated_ && backend::now() != simulated_start_;
    return others_ran ? thread_seconds() - thread_start_ : wall_seconds() - wall_start_;
  }

private:
  bool simulated_ = !backend::needs_progress();
  double simulated_start_ = simulated_ ? backend::now() : 0;
  double thread_start_ = simulated_ ? thread_seconds() : 0;
  double wall_start_ = wall_seconds();
};

} // namespace parareal
