// The levels of `multilevel` over one window, and who works on which. Level 0 is F's and level 1 is G's.
#pragma once

#include "parareal/options.hpp"
#include "parareal/problem.hpp"
#include "runtime/support/partition.hpp"

#include <optional>
#include <set>

namespace parareal {

/// Which points of a level get Φ of their predecessor.
enum class Points {
  c,             ///< those that the next level has too, each from its predecessor's old value
  f,             ///< those between them, each from its predecessor's new value
  all,           ///< from the old values
  in_turn,       ///< all, from the new values: this solves the level's equations
  next_to_front, ///< on level 1, the first that is open
};

/// The points of a level from 1 up are the starts of every `stride`-th slice. Each belongs to that slice's rank, with
/// the step that leads to the next point. So all steps of a level span equally many slices.
struct LevelLayout {
  Partition partition;
  std::size_t coarsening = 2;
  TimeLevel level{};

  [[nodiscard]] std::size_t points() const { return begin(partition.ranks); }
  /// A rank's points are from `begin(rank)` up to `begin(rank + 1)`.
  [[nodiscard]] std::size_t begin(std::size_t rank) const {
    return (partition.begin(rank) - partition.first + level.stride - 1) / level.stride;
  }
  [[nodiscard]] std::size_t slice_at(std::size_t point) const { return partition.first + point * level.stride; }
  [[nodiscard]] std::size_t owner(std::size_t point) const { return partition.owner(slice_at(point)); }

  /// The inputs of slices up to `front`, counted from the window's start, are final. Later points are open.
  [[nodiscard]] bool is_open(std::size_t point, std::size_t front) const {
    return point * level.stride > front && point < points();
  }

  /// Visits the open ones of a rank's points, and the next rank's first. It goes forwards where a point needs its
  /// predecessor's new value, and otherwise backwards: a rank then sends before it waits, so that delays do not add up.
  template <class Visit> void each_point(std::size_t rank, Points which, std::size_t front, Visit visit) const {
    const std::size_t run = which == Points::f ? coarsening : which == Points::in_turn ? points() : 1;
    const std::size_t first = begin(rank);
    const std::size_t end = begin(rank + 1);
    for (std::size_t stop = end + 1; first < end && stop > first;) {
      const std::size_t start = std::max(first, (stop - 1) / run * run);
      for (std::size_t point = start; point < stop; ++point) {
        if (is_among(which, point, front) && is_open(point, front)) {
          visit(point);
        }
      }
      stop = start;
    }
  }

  /// The rank's point on the finer level, if any, that is the last under an open step of an earlier rank.
  [[nodiscard]] std::optional<std::size_t> last_of_earlier_step(const LevelLayout& finer, std::size_t rank,
                                                                std::size_t front) const {
    const std::size_t end = begin(rank) * coarsening;
    const bool has_it = finer.begin(rank) < end && end <= finer.begin(rank + 1) && is_open(begin(rank), front);
    return has_it ? std::optional(end - 1) : std::nullopt;
  }

  [[nodiscard]] bool is_among(Points which, std::size_t point, std::size_t front) const {
    if (which == Points::c || which == Points::f) {
      return (which == Points::c) == (point % coarsening == 0);
    }
    return which != Points::next_to_front || point == front + 1;
  }
};

/// From level 1 up: as many as `Options::levels` asks for and the slices allow, or else as many as pay.
[[nodiscard]] std::vector<LevelLayout> levels_over(const Partition& partition, const Options& options);

/// The strides above 1 with which the ranks from `begin` up to `end` apply G, in any window of the run.
[[nodiscard]] std::set<std::size_t> strides_of(std::size_t begin, std::size_t end, std::size_t ranks,
                                               std::size_t slices, const Options& options);

} // namespace parareal
