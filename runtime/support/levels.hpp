// Lays out the levels of the `multilevel` schedule over one window, and says which rank works on which time points.
// Level 0 has the fine solver's steps, level 1 has one coarse step for each slice, and higher levels are coarser still.
#pragma once

#include "parareal/options.hpp"
#include "parareal/problem.hpp"
#include "runtime/support/partition.hpp"

#include <optional>
#include <set>

namespace parareal {

/// Selects the time points of a level that a sweep recomputes, each by one step from the point before it.
enum class Points {
  c,             ///< The C-points, which the next coarser level has too. Each uses its predecessor's old value.
  f,             ///< The F-points, which lie between the C-points. Each uses its predecessor's new value.
  all,           ///< All points, each from its predecessor's old value.
  in_turn,       ///< All points, each from its predecessor's new value. This solves the level's equations.
  next_to_front, ///< On level 1, only the first point that is not yet final.
};

/// The time points of one level from 1 up, and their owners. The points are the starts of every `level.stride`-th
/// slice, numbered from 0 at the window's start. A point belongs to its slice's rank, and so does the step that leads
/// from it to the next point. All steps of a level span equally many slices.
struct LevelLayout {
  Partition partition;        ///< How the window's slices are shared out among the ranks.
  std::size_t coarsening = 2; ///< A step of a level spans this many steps of the next finer level.
  TimeLevel level{};

  /// The number of points that the level has on all ranks together.
  [[nodiscard]] std::size_t points() const { return begin(partition.ranks); }
  /// The rank's first point. Its points end just before `begin(rank + 1)`, and it may have none.
  [[nodiscard]] std::size_t begin(std::size_t rank) const {
    return (partition.begin(rank) - partition.first + level.stride - 1) / level.stride;
  }
  /// The slice that starts at this point, counted from the run's start.
  [[nodiscard]] std::size_t slice_at(std::size_t point) const { return partition.first + point * level.stride; }
  /// The rank that holds this point.
  [[nodiscard]] std::size_t owner(std::size_t point) const { return partition.owner(slice_at(point)); }

  /// Whether the point exists and may still change. `front` is the last slice whose input is final, counted from the
  /// window's start.
  [[nodiscard]] bool is_open(std::size_t point, std::size_t front) const {
    return point * level.stride > front && point < points();
  }

  /// Calls `visit(point)` for each open point that `which` selects, among the rank's own points and the first point
  /// after them. It goes forwards where a point needs its predecessor's new value, and otherwise backwards. A rank then
  /// sends before it waits, so that delays do not add up.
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

  /// Finds out whether this rank must help an earlier one to restrict from the level `finer` to this level. That is so
  /// if a step of this level starts on an earlier rank and leads to an open point, and the last finer step within it is
  /// this rank's. Returns the point of `finer` at which that last step starts, or else nothing.
  [[nodiscard]] std::optional<std::size_t> last_of_earlier_step(const LevelLayout& finer, std::size_t rank,
                                                                std::size_t front) const {
    const std::size_t end = begin(rank) * coarsening;
    const bool has_it = finer.begin(rank) < end && end <= finer.begin(rank + 1) && is_open(begin(rank), front);
    return has_it ? std::optional(end - 1) : std::nullopt;
  }

  /// Whether `which` selects this point. `front` is the last slice whose input is final, as for `is_open`.
  [[nodiscard]] bool is_among(Points which, std::size_t point, std::size_t front) const {
    if (which == Points::c || which == Points::f) {
      return (which == Points::c) == (point % coarsening == 0);
    }
    return which != Points::next_to_front || point == front + 1;
  }
};

/// Lays out a window's levels, from level 1 up. There are as many as `Options::levels` asks for and the slices allow,
/// or if that option is 0, as many as save time.
[[nodiscard]] std::vector<LevelLayout> levels_over(const Partition& partition, const Options& options);

/// The lengths, in slices, of the steps above level 1 that the ranks from `begin` up to but not including `end` take in
/// any window. The run has `slices` slices on `ranks` ranks. A problem can prepare its coarse solver for each length.
/// The set is empty unless the schedule has levels.
[[nodiscard]] std::set<std::size_t> strides_of(std::size_t begin, std::size_t end, std::size_t ranks,
                                               std::size_t slices, const Options& options);

} // namespace parareal
