// What one rank keeps for a whole run, which is one or more windows in turn.
#pragma once

#include "parareal/communicators.hpp"
#include "runtime/driver/error_estimate.hpp"
#include "runtime/driver/ladder_control.hpp"
#include "runtime/driver/saver.hpp"
#include "runtime/driver/small_components.hpp"
#include "runtime/support/directory_lock.hpp"
#include "runtime/support/limits.hpp"

namespace parareal {

/// All that one rank keeps for a whole run, and carries from each window to the next.
struct RunContext {
  Communicators comms;
  Problem& problem;
  Vector times; ///< The slice boundaries of the whole run.
  const Options& options;
  const Observer& observer;
  SampleObserver on_samples;
  Vector initial; ///< The state at the run's start.
  Disturbance disturbance;
  bool by_component = false; ///< The run has tolerances by component.
  Timeline timeline{};
  /// Keeps other runs out of the checkpoint's directory. One rank holds it for all.
  std::optional<DirectoryLock> lock{};
  std::optional<Saver> saver{}; ///< It is empty if the run has no checkpoint.
  bool resuming = false;        ///< The run starts from a checkpoint that holds some slices.
  double tolerance = 0;         ///< The tolerance that the previous window ended with.
  /// The most levels that `multilevel` may use, after earlier windows have dropped some.
  std::size_t level_limit = limits::levels;
  bool cut_short = false;       ///< Some window has reached the limit on iterations before it converged.
  bool warned_of_error = false; ///< The report already warns of a fine solver's error in an unconverged window.
  std::optional<LadderControl> ladder{}; ///< It is empty unless the problem's solver has rungs.
  ErrorEstimator errors{};
  SmallComponents small_components{};
  int last_rank = 0;             ///< The rank that had the previous window's last slice.
  bool gave_up_on_error = false; ///< The error has grown too large for tighter tolerances in later windows to help.
  Report report{};               ///< This rank's part of the report, which is combined with the others' at the end.

  /// Whether the run keeps a log for replays. All ranks get the same answer.
  [[nodiscard]] bool keeps_log() const {
    return rules_of(options.schedule).parallel() && !resuming && times.size() - 1 <= limits::logged_slices;
  }
};

/// Merges the convergence of one window or one rank into a report. The report stays converged only if `converged` is
/// true, and keeps the larger iteration count and the larger of each update.
void merge_progress(Report& report, bool converged, std::size_t iterations, std::span<const double> updates);

} // namespace parareal
