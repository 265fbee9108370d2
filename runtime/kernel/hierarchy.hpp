// A rank's grids under `multilevel`, and what all ranks find out together about the iterate on them.
#pragma once

#include "runtime/kernel/grid.hpp"

#include <deque>

namespace parareal {

/// The same on all ranks.
struct Residuals {
  double before = 0;    ///< the sum of the gaps on level 1, when the cycle began
  double gaps = 0;      ///< and now; infinite if G has failed
  double update = 0;    ///< the largest distance of an input from x; infinite if a slice has no solve
  double tolerance = 0; ///< for this iterate
  double change = 0;    ///< before the first iteration: the largest distance from the window's start
  double blamed = 0;    ///< the last rank on which G has failed, or else 0

  [[nodiscard]] bool settled() const { return update < tolerance; }
};

class Hierarchy {
public:
  Hierarchy(Block& block, Channel& channel, WindowContext& window);

  /// From 1 up to `coarsest()`.
  [[nodiscard]] Grid& operator[](std::size_t level) { return grids_[level - 1]; }
  [[nodiscard]] std::size_t coarsest() const { return grids_.size(); }

  /// After the fine solves: the first open slice has had its final input, so its result is the next one's.
  /// `all` gives every slice its predecessor's result, for another round of solves.
  void advance_front(bool all);
  [[nodiscard]] bool all_exact() const { return front_ == window_.partition.slices; }
  /// Puts the inputs back to those of the last fine solves, where there are any.
  void return_to_solved();

  /// Collective. `before` is this rank's part of that sum, and gaps are looked for at these points.
  [[nodiscard]] Residuals measure_residuals(double before, Points points);
  /// Gives up the coarsest level, and notes why.
  void drop_coarsest(const Residuals& residuals);
  /// Ends an iteration, or the first guess.
  void accept(const Residuals& residuals, bool iterated);
  /// Leaves every slice's output in the block.
  void finish();

private:
  [[nodiscard]] std::size_t last() const { return block_.slices().size() - 1; }
  [[nodiscard]] bool ends_window() const { return window_.rank + 1 == window_.partition.ranks; }

  Block& block_;
  Channel& channel_;
  WindowContext& window_;
  Worker& worker_;
  std::size_t front_ = 0;
  std::deque<Grid> grids_;
  double least_tolerance_;
  Vector start_; ///< until the first guess stands
  std::string coarse_failure_;
};

} // namespace parareal
