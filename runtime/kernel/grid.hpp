// One rank's part of one level of the `multilevel` schedule.
#pragma once

#include "runtime/iteration/block.hpp"
#include "runtime/kernel/window_context.hpp"
#include "runtime/support/levels.hpp"

namespace parareal {

/// The states at one rank's time points on one level, and the multigrid operations on them. support/levels.hpp explains
/// the points. The level's equations are
///
///     uⱼ₊₁ = Φ(uⱼ),  where  Φ(u) = G(u) + v − G(x).
///
/// Here G is the coarse solver over one step, x is an earlier value of the point, and v is a more accurate result for
/// x. On level 1, v is the fine solver's result, so Φ is Parareal's correction. On a coarser level, v is what the next
/// finer level makes of x, which multigrid calls full approximation storage.
///
/// All ranks must call `relax`, `gaps` and `restrict_from` together, since they exchange states.
class Grid {
public:
  /// Makes the level that `layout` describes. Level 1 works directly on the block's slices. `front` is kept by
  /// reference: it is the last slice, counted from the window's start, whose input is final, and only later points
  /// change.
  Grid(Block& block, Channel& channel, WindowContext& window, const LevelLayout& layout, const std::size_t& front);
  Grid(const Grid&) = delete;
  Grid& operator=(const Grid&) = delete;

  /// Recomputes each of the chosen points by taking one step, Φ, from the point before it.
  void relax(Points points);
  /// Measures how far the level's equations are from being solved. It returns the sum of the gaps ‖Φ(uⱼ₋₁) − uⱼ‖ over
  /// the chosen points that this rank owns.
  [[nodiscard]] double gaps(Points points);

  /// Sets up this level's equations from the next finer level. Each point takes the finer level's value at the same
  /// time as its x, and the finer level's last step towards the next point gives its v.
  void restrict_from(Grid& finer);
  /// Copies the next coarser level's values to the points that the two levels share, unless they are final.
  void correct_from(const Grid& coarser);
  /// Discards what a failed cycle has left. The coarse solver will run again on the points from the front on, and a
  /// level above 1 also loses its v, so that its step is the coarse solver alone.
  void forget();

  /// Gives a new value to the i-th of this rank's points, counted from 0.
  void set(std::size_t i, const Vector& value);
  /// Runs the coarse solver from the i-th of this rank's points, unless its result for the point's value is known.
  void apply_coarse(std::size_t i);
  /// Takes one step, Φ, from the i-th of this rank's points. The result is valid until the next call on this grid.
  [[nodiscard]] const Vector& step(std::size_t i);

  [[nodiscard]] const TimeLevel& level() const { return layout_.level; }

private:
  /// Whether the point, counted from the window's start, may still change.
  [[nodiscard]] bool is_open(std::size_t point) const { return layout_.is_open(point, front_); }
  /// For each chosen point that is open, steps from the point before it, and calls `use(i, result)` on the rank whose
  /// i-th point it is.
  template <class Use> void pass_on(Points points, Use use);
  /// Sends a state to another rank, and gives MPI a moment to move it.
  void send(std::size_t rank, const Vector& value);
  /// Waits for a state from another rank. The result is valid until the next call on this grid.
  const Vector& receive(std::size_t rank);

  Block& block_;
  Channel& channel_;
  Worker& worker_;
  std::size_t rank_;
  LevelLayout layout_;
  const std::size_t& front_;     ///< The last slice whose input is final, counted from the window's start.
  std::size_t begin_;            ///< This rank's first point, counted from the window's start.
  std::size_t end_;              ///< One past this rank's last point.
  std::vector<SliceState> own_;  ///< The storage for the points of a level above 1. It is empty on level 1.
  std::span<SliceState> states_; ///< One for each of this rank's points, whose value is the `input`.
  std::vector<bool> stale_;      ///< For each point, whether the coarse solver has yet to run on its present value.
  Vector value_;                 ///< Holds the result of `step` or `receive`.
};

} // namespace parareal
