// What a schedule is told about its window: the consecutive slices that one Parareal solve covers.
#pragma once

#include "runtime/kernel/worker.hpp"
#include "runtime/support/limits.hpp"
#include "runtime/support/partition.hpp"

namespace parareal {

/// What the `multilevel` schedule did with its levels in one window.
struct LevelLog {
  std::size_t level_limit = limits::levels; ///< The most levels to use. It falls when the coarse solver fails on one.
  std::size_t levels = 0;                   ///< The levels that were kept, counting the fine and the coarse solver's.
  std::size_t cycles = 0;                   ///< The V-cycles that were run.
  std::string warning{};                    ///< Why a level was dropped. Only one rank has it.
};

/// What a schedule may need to know of its window, besides its block and its channel.
struct WindowContext {
  Worker& worker;
  const Options& options;
  std::span<const double> times; ///< The slice boundaries of the whole run.
  Partition partition;           ///< How the window's slices are shared out among the ranks.
  std::size_t rank;              ///< This rank's number in the time communicator.
  std::size_t max_iterations;    ///< The most fine solves that a slice may have. It is huge if there is no limit.
  bool resumed;                  ///< Some rank may hold solves from a checkpoint, or from an earlier pass.
  LevelLog level_log;            ///< The levels and cycles that `multilevel` used, which the driver adds to the report.
  std::size_t iterations_done = 0; ///< The iterations of earlier passes, which count towards `max_iterations`.
  /// On a ladder, where the schedule runs with the middle rung in place of the fine solver: the present stage, from 1.
  std::size_t stage = 0;
};

} // namespace parareal
