// The levels of `multilevel` over one window, and who works on which. Level 0 is F's and level 1 is G's.
#pragma once

#include "parareal/options.hpp"
#include "parareal/problem.hpp"
#include "runtime/support/partition.hpp"

#include <set>

namespace parareal {

/// The points of a level from 1 up are the starts of every `stride`-th slice. Each belongs to that slice's rank, with
/// the step that leads to the next point. So all steps of a level span equally many slices.
struct LevelLayout {
  Partition partition;
  TimeLevel level{};

  [[nodiscard]] std::size_t points() const { return begin(partition.ranks); }
  /// A rank's points are from `begin(rank)` up to `begin(rank + 1)`.
  [[nodiscard]] std::size_t begin(std::size_t rank) const {
    return (partition.begin(rank) - partition.first + level.stride - 1) / level.stride;
  }
  [[nodiscard]] std::size_t slice_at(std::size_t point) const { return partition.first + point * level.stride; }
  [[nodiscard]] std::size_t owner(std::size_t point) const { return partition.owner(slice_at(point)); }
};

/// From level 1 up: as many as `Options::levels` asks for and the slices allow, or else as many as pay.
[[nodiscard]] std::vector<LevelLayout> levels_over(const Partition& partition, const Options& options);

/// The strides above 1 with which the ranks from `begin` up to `end` apply G, in any window of the run.
[[nodiscard]] std::set<std::size_t> strides_of(std::size_t begin, std::size_t end, std::size_t ranks,
                                               std::size_t slices, const Options& options);

} // namespace parareal
