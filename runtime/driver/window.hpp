#pragma once

#include "parareal/communicators.hpp"
#include "runtime/driver/saver.hpp"
#include "runtime/support/directory_lock.hpp"
#include "runtime/support/limits.hpp"

namespace parareal {

/// What the windows of a run share on one rank.
struct RunContext {
  Communicators comms;
  Problem& problem;
  std::span<const double> times;
  const Options& options;
  const Observer& observer;
  const SampleObserver& on_samples;
  Vector initial;
  Disturbance disturbance;
  Timeline timeline{};
  std::optional<DirectoryLock> lock{}; ///< on the checkpoint; one rank holds it for all
  std::optional<Saver> saver{};
  bool resuming = false;
  double tolerance = 0;                     ///< that the last window ended with
  std::size_t level_limit = limits::levels; ///< likewise
  bool cut_short = false;                   ///< Some window has reached the limit on iterations before it converged.
  bool warned_of_error = false;             ///< The report already tells of an error in such a window.
  Report report{};                          ///< this rank's part
};

/// Adds how far one window or one rank got to a report.
void merge_progress(Report& report, bool converged, std::size_t iterations, std::span<const double> updates);

/// One Parareal solve over `count` slices from `first`, which takes `state` to their end. Collective.
void run_window(RunContext& context, std::size_t first, std::size_t count, Vector& state);

} // namespace parareal
