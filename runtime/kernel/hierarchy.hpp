// The stack of levels that the `multilevel` schedule cycles through, and its global test of convergence.
#pragma once

#include "runtime/kernel/grid.hpp"

#include <deque>

namespace parareal {

/// How far the iterate of `multilevel` is from convergence. All ranks hold the same values. A *gap* is the distance
/// between a slice's input and the corrected output of the slice before it.
struct Residuals {
  double before = 0; ///< The sum of the gaps before the iteration's first cycle.
  double gaps = 0;   ///< The sum of the gaps now. It is infinite if the coarse solver has failed.
  /// The largest distance of a slice's input from the input of its last fine solve, or of the window's end state from
  /// its earlier value. It is infinite if some slice has no solve.
  double update = 0;
  double tolerance = 0;   ///< The tolerance for this iterate.
  double change = 0;      ///< The first guess's largest distance from the window's start. It is 0 in later iterations.
  double failed_rank = 0; ///< The highest rank on which the coarse solver has failed, or else 0.
  double slack = 0;       ///< The largest `Block::slack` of any rank.

  /// Whether the update is below the tolerance, so that no more fine solves are needed.
  [[nodiscard]] bool settled() const { return update < goal(); }
  /// The tolerance, or the slack of a ladder's lower rungs if that is larger.
  [[nodiscard]] double goal() const { return std::max(tolerance, slack); }
};

/// One rank's Grid on each level of `multilevel` from 1 up, and the steps of the schedule that concern all levels. It
/// also keeps the *front*: the last slice whose input is final, which advances with each round of fine solves.
class Hierarchy {
public:
  /// Builds the levels that the options ask for, except any that an earlier window has dropped.
  Hierarchy(Block& block, Channel& channel, WindowContext& window);

  /// The grid of a level, from 1 up to `coarsest()`.
  [[nodiscard]] Grid& operator[](std::size_t level) { return grids_[level - 1]; }
  /// The number of the coarsest level. It is 1 if there is only Parareal's own coarse level.
  [[nodiscard]] std::size_t coarsest() const { return grids_.size(); }

  /// Moves the front on by one slice, after a round of fine solves: the slice at the front was solved on its final
  /// input, so its result is the next slice's final input. With `all`, every later slice also takes its predecessor's
  /// result as its input, for another round of solves.
  void advance_front(bool all);
  /// Whether every slice of the window has been solved on its final input.
  [[nodiscard]] bool all_exact() const { return front_ == window_.partition.slices; }
  /// Sets the input of each slice after the front back to the input of its last fine solve, if it has one.
  void return_to_solved();

  /// Measures the iterate over all ranks, which must call this together. It sums the gaps at the chosen `points` of
  /// level 1. `before` is this rank's share of the gaps before the cycle, which is only summed over the ranks.
  [[nodiscard]] Residuals measure_residuals(double before, Points points);
  /// Removes the coarsest level, because the coarse solver is no good on it, and leaves a warning in the window's log.
  void drop_coarsest(const Residuals& residuals);
  /// Records an iterate's tolerance and end state in the block. If `iterated` is true, it also counts an iteration.
  /// Pass false for the first guess.
  void accept(const Residuals& residuals, bool iterated);
  /// Computes every slice's output and stores it in the block, once the iteration has ended.
  void finish();

private:
  /// The index in the block of this rank's last slice.
  [[nodiscard]] std::size_t last() const { return block_.slices().size() - 1; }
  /// Whether this rank has the window's last slice.
  [[nodiscard]] bool ends_window() const { return window_.rank + 1 == window_.partition.ranks; }

  Block& block_;
  Channel& channel_;
  WindowContext& window_;
  Worker& worker_;
  std::size_t front_ = 0;      ///< The last slice whose input is final, counted from the window's start.
  std::deque<Grid> grids_;     ///< Element l − 1 is level l.
  double least_tolerance_;     ///< The tolerance at the window's start, which no later one goes below.
  Vector start_;               ///< The state at the window's start. It is freed once the first guess is accepted.
  std::string coarse_failure_; ///< The coarse solver's error on this rank, as of the last `measure_residuals`.
};

} // namespace parareal
