// Estimates how far a run's solution is from the sequential one. docs/reference/accuracy.md gives the method.
#pragma once

#include "runtime/driver/hidden_growth.hpp"
#include "runtime/iteration/block.hpp"
#include "runtime/kernel/worker.hpp"

namespace parareal {

/// Follows the errors that settled slices leave behind, through the windows of a run.
///
/// A slice settles while its input still differs a little from that of its last fine solve. That *leftover* causes an
/// error in its output, which the later slices damp or amplify. Where the fine solves show no amplification, a few
/// numbers for each slice give the estimate. Otherwise the coarse solver carries the leftovers to the end.
class ErrorEstimator {
public:
  /// The estimate counts as too large from this many times the tolerance.
  static constexpr double most_tolerances = 10;

  /// Starts on a new window, of which this rank has the `block`.
  void watch(Block& block);
  /// Compares each slice's last two fine solves, if it has a new one. Call it after every batch.
  void after_solve(Block& block, Worker& worker);
  /// Measures the leftovers of a block whose schedule has ended. All ranks of a space must call it together.
  void measure_leftovers(Block& block, Worker& worker);

  /// The factor by which the coarse solver changed a difference of inputs on the block's i-th slice, or 0 if the slice
  /// has not shown that.
  [[nodiscard]] double coarse_gain(std::size_t i) const { return slices_[i].fine_gain ? slices_[i].coarse_gain : 0; }

  /// Estimates the window's error from those measurements alone. All ranks of `time` must call it together. It also
  /// decides whether the run `amplifies`, which it does in any case if the measurements are `incomplete`.
  [[nodiscard]] double from_norms(MPI_Comm time, bool incomplete);
  /// Whether errors seem to grow in this run, so that `carry` must give the estimate.
  [[nodiscard]] bool amplifies() const { return amplifies_; }
  /// Carries the errors across this rank's slices with the coarse solver, and passes them to the next rank. The first
  /// rank starts with the previous window's. `scalable` says that differences of states may be scaled number by number.
  /// Returns the largest error in any of the block's outputs.
  [[nodiscard]] double carry(Block& block, Worker& worker, Channel& channel, bool scalable);

  /// Ends a window. The next one inherits its error, which stays for now on the rank that `has_last_slice`.
  void end_window(Block& block, bool has_last_slice);
  /// Moves the state that shows the previous window's error to rank 0, from the rank `owner`. All ranks of `time` must
  /// call it together before the first `carry` of any window but the first.
  void fetch_inherited(MPI_Comm time, int owner);

private:
  /// What a slice's fine solves have shown, in the problem's norm.
  struct SliceResponse {
    std::size_t serial = 0;            ///< The last fine solve that was looked at.
    std::optional<double> fine_gain{}; ///< The factor by which the fine solver changed a difference between inputs.
    double coarse_gain = 1;            ///< The factor by which the coarse solver changed that difference.
    double defect_gain = 1; ///< The factor by which F − G changed it, which turns a leftover into an error.
    double leftover = 0;    ///< The distance of the final input from that of the last fine solve.
    SmallPart small_part{};
    bool after_wild_guess = false; ///< The last two solves were too far apart to give the gains.
    /// On a ladder, where the fields above are about the middle rung: the leftover of the true fine solver.
    double upper_leftover = 0;
  };

  std::vector<SliceResponse> slices_;
  Vector scratch_;
  bool amplifies_ = false;
  double hidden_error_ = 0;           ///< The largest error in the window that `HiddenGrowth` has found.
  HiddenGrowth inherited_growth_;     ///< On rank 0: the small part's growth up to the window's start.
  HiddenGrowth growth_at_end_;        ///< On rank 0: the small part's growth up to the window's end.
  std::array<double, 2> inherited_{}; ///< On rank 0: the error at the window's start, with and without amplification.
  std::array<double, 2> at_end_{};    ///< On rank 0: the error at the window's end, with and without amplification.
  Vector start_with_error_;           ///< The window's start state plus its error. It is empty in the first window.
  Vector end_with_error_;             ///< The output of this rank's last slice plus its error, after `carry`.
  bool fetched_ = false;              ///< Whether rank 0 has this window's `start_with_error_`.
};

} // namespace parareal
