// Makes the decisions that a run with a stepper or an adaptive solver leaves to the library. docs/reference/steppers.md
// gives the reasons.
#pragma once

#include "parareal/communicators.hpp"
#include "runtime/iteration/rungs.hpp"
#include "runtime/kernel/disturbance.hpp"
#include "runtime/kernel/timeline.hpp"
#include "runtime/schedules/ladder.hpp"

namespace parareal {

/// Chooses the coarse solver's rung, and for each window whether Parareal runs at all. It changes its mind when a rung
/// fails or a window loses time. Every rank has one, and all make the same decisions.
class LadderControl {
public:
  LadderControl(Communicators comms, Problem& problem, const Options& options, Timeline& timeline);

  /// The number of slices to solve at once, out of the run's `slices`.
  [[nodiscard]] std::size_t window(std::size_t slices);
  /// Chooses the lowest rung. For a stepper it finds the fewest stable steps on the run's first slice, which begins
  /// with `state`. All ranks must call it together.
  void search(const Vector& state, const Slice& slice, Disturbance& disturbance);
  /// Returns as many slice boundaries as `times`, on which an adaptive solver's slices cost about the same. It finds
  /// them with a sweep from `state`, which may also show that the lowest rung fails or cannot pay. All ranks must call
  /// it together, after `search`.
  [[nodiscard]] Vector place(const Vector& state, std::span<const double> times, Disturbance& disturbance);

  /// Returns the options for the window from the slice `first` on, and sets the problem's coarse solver for it.
  [[nodiscard]] Options options_for(std::size_t first);
  /// The rungs from which the slices choose their middle rung.
  [[nodiscard]] TrialSteps trials() const;
  /// Gives the coarse solver a higher rung, or else turns to sequential stepping, since a window has failed with this
  /// `message`. The window is then to be run again.
  void climb(const std::string& message);

  /// The middle rung that this rank's next slices may take without trials, if the last window has proved one.
  [[nodiscard]] const std::optional<MiddleRule>& proven_rule() const { return proven_rule_; }
  /// Notes what the `ladder` of this rank's slices has done in a window that has ended.
  void include(Ladder& ladder);
  /// Ends a window of `count` slices from `first` on, which began at the time `begin`, and in which this rank had so
  /// many `fine_rounds`. If `measured` is set and Parareal was slower than sequential stepping, some later windows are
  /// stepped sequentially. All ranks must call it together.
  void end_window(std::size_t first, std::size_t count, std::size_t fine_rounds, double begin, bool measured);
  /// Combines what the ranks have seen. `run` is the rest of the run's report. All ranks must call it together, and the
  /// result is complete on the first.
  [[nodiscard]] LadderReport report(const Report& run);

private:
  /// The highest rung on which a coarse solver could still pay.
  [[nodiscard]] std::size_t highest_coarse() const;
  /// Returns the note on what `search` has chosen. `rejected` is what was wrong with the last rung that it rejected.
  [[nodiscard]] std::string note_on_lowest(const std::string& rejected) const;
  /// Adds the middle rung that most slices had to the report. Returns false on the first rank if there was none.
  bool report_middle();
  /// Whether the window from the slice `first` on is stepped sequentially.
  [[nodiscard]] bool is_sequential(std::size_t first) const;

  Communicators comms_;
  Problem& problem_;
  const Options& options_;
  Timeline& timeline_;
  StepperFacts stepping_;
  Rungs rungs_;
  std::size_t lowest_ = 0;           ///< The lowest rung that is taken to work, or 0 if Parareal cannot pay.
  bool own_coarse_;                  ///< The user's own coarse solver is the lowest rung.
  std::size_t sequential_until_ = 0; ///< The first slice on which Parareal is tried again.
  double parallel_seconds_ = 0;      ///< The time of the measured windows that ran in parallel, since the last loss.
  std::size_t parallel_slices_ = 0;  ///< The slices in those windows.
  std::size_t parallel_windows_ = 0; ///< All windows so far that ran in parallel.
  std::size_t window_middle_rounds_ = 0; ///< This rank's rounds of the middle rung in the present window.
  bool has_lost_ = false;                ///< Some window was slower than sequential stepping.
  std::vector<MiddleRule> rules_;        ///< The different middle rungs that this rank's slices have had.
  std::vector<std::size_t> uses_;        ///< For each of the `rules_`, the number of slices that had it.
  double largest_miss_ = 0; ///< The largest distance between the fine solver and the middle rung on any slice.
  double local_error_ = 0;  ///< The largest error that the fine solver's own steps cause on any one slice.
  std::optional<MiddleRule> proven_rule_;
  LadderReport report_;
};

} // namespace parareal
