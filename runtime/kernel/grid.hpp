// A rank's part of one level of `multilevel`: the equations uⱼ₊₁ = Φ(uⱼ), with Φ(u) = G(u) + v − G(x).
// On level 1, v is F(x). On a coarser one, v is what the level below makes of x, which is full approximation storage.
#pragma once

#include "runtime/iteration/block.hpp"
#include "runtime/kernel/window_context.hpp"
#include "runtime/support/levels.hpp"

namespace parareal {

class Grid {
public:
  /// Level 1 works on the block's slices. Only points that are open at the `front` ever change.
  Grid(Block& block, Channel& channel, WindowContext& window, const LevelLayout& layout, const std::size_t& front);
  Grid(const Grid&) = delete;
  Grid& operator=(const Grid&) = delete;

  /// Sets these points to Φ of the one before.
  void relax(Points points);
  /// The sum of ‖Φ(uⱼ₋₁) − uⱼ‖ over those of the points that this rank has.
  [[nodiscard]] double gaps(Points points);

  /// Takes the finer level's C-points as x, and Φ of the points before them as v.
  void restrict_from(Grid& finer);
  /// Takes the coarser level's values as its C-points.
  void correct_from(const Grid& coarser);
  /// Forgets G of every point, and on a coarser level also v, so that Φ is G.
  void forget();

  /// These three count this rank's points from 0.
  void set(std::size_t i, const Vector& value);
  /// Applies G, unless the point is as it was.
  void apply_coarse(std::size_t i);
  /// Φ of the point, valid until the next call.
  [[nodiscard]] const Vector& step(std::size_t i);

  [[nodiscard]] const TimeLevel& level() const { return layout_.level; }

private:
  [[nodiscard]] bool is_open(std::size_t point) const { return layout_.is_open(point, front_); }
  template <class Use> void pass_on(Points points, Use use);
  void send(std::size_t rank, const Vector& value);
  const Vector& receive(std::size_t rank);

  Block& block_;
  Channel& channel_;
  Worker& worker_;
  std::size_t rank_;
  LevelLayout layout_;
  const std::size_t& front_;
  std::size_t begin_; ///< this rank's points
  std::size_t end_;
  std::vector<SliceState> own_; ///< on a coarser level
  std::span<SliceState> states_;
  std::vector<bool> stale_; ///< `coarse` is not G of the point
  Vector value_;
};

} // namespace parareal
