#pragma once

#include "parareal/communicators.hpp"
#include "runtime/driver/saver.hpp"
#include "runtime/support/directory_lock.hpp"

namespace parareal {

/// What the windows of a run share on one rank.
struct RunContext {
  Communicators comms;
  Problem& problem;
  std::span<const double> times;
  const Options& options;
  const Observer& observer;
  Vector initial;
  Disturbance disturbance;
  Timeline timeline{};
  std::optional<DirectoryLock> lock{}; ///< on the checkpoint; one rank holds it for all
  std::optional<Saver> saver{};
  bool resuming = false;
  double tolerance = 0;                     ///< that the last window ended with
  std::size_t level_limit = limits::levels; ///< likewise
  Report report{};                          ///< this rank's part
};

/// Adds how far one window or one rank got to a report.
void merge_progress(Report& report, bool converged, std::size_t iterations, std::span<const double> updates);

/// Widens this rank's part of the solution's extent by a state. The norm may be collective in space.
void include_state(RunContext& context, const Vector& state);

/// One Parareal solve over `count` slices from `first`, which takes `state` to their end. Collective.
void run_window(RunContext& context, std::size_t first, std::size_t count, Vector& state);

} // namespace parareal
