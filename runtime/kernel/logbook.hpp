// Collects one rank's part of a run's log.
#pragma once

#include "parareal/run_log.hpp"

#include <span>

namespace parareal {

/// Keeps the SliceLog of each slice that a rank solves. It passes over what it is told of any other slice.
class Logbook {
public:
  /// Starts an attempt at a window, in which this rank has `count` slices from `first` on. It forgets any attempt that
  /// was not closed.
  void open(std::size_t first, std::size_t count);
  /// Keeps the logs of the open window's slices.
  void close();

  /// The log of a slice of the open window, or null if this rank does not have that slice.
  [[nodiscard]] SliceLog* find(std::size_t slice);
  /// Notes the cost of a finished fine solve.
  void add_fine(std::size_t slice, double seconds);
  /// Notes that the following calls of a rung make up one more solve of the slice's middle rung.
  void begin_middle(std::size_t slice);
  /// Notes the cost of a call of a rung. Before the first window, it counts as set-up.
  void add_rung(std::size_t slice, double seconds);
  /// Notes the cost of a coarse solve.
  void add_coarse(std::size_t slice, double seconds);
  /// Notes the cost of secant acceleration, which is added to that of the slice with the last coarse solve.
  void add_secant(double seconds);

  RunLog kept{};                      ///< This rank's slices of the closed windows, and all of those windows.
  std::vector<std::size_t> indices{}; ///< The index in the run of each slice in `kept`.

private:
  std::size_t first_ = 0;
  std::vector<SliceLog> open_;             ///< While a window is open, `coarse_seconds` holds a sum and not a mean.
  std::vector<std::size_t> coarse_solves_; ///< The number of coarse solves of each open slice.
  std::size_t last_coarse_ = 0;            ///< The slice of this rank that had the last coarse solve.
  bool has_opened_ = false;
};

/// Joins the logbooks of all ranks into the log of a run with this many slices.
[[nodiscard]] RunLog joined_log(std::span<Logbook> ranks, std::size_t slices);

} // namespace parareal
