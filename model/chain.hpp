// Predicts Parareal's run time on a chain of ranks with given speeds and message times. The overheads follow from which
// rank waits for which. docs/model.md derives the formulas.
#pragma once

#include "parareal/options.hpp"

namespace parareal::model {

/// The input of the run-time model: the ranks among which the time slices are divided in order, the cost of their
/// solves, and the time that their messages take.
struct Chain {
  /// The speed and the message times of one rank in the run-time model.
  struct Rank {
    double slowness = 1; ///< The factor by which this rank's solves take longer than their nominal costs.
    double message = 0;  ///< The seconds that a state takes to arrive from the previous rank.
    /// The seconds that the `sync` schedule's decision to stop or go on takes to arrive from the rank that forwards it
    /// to this one (see `verdict_source`).
    double verdict = 0;
  };
  std::size_t slices = 1;    ///< The number of time slices, over all ranks together.
  Costs costs{};             ///< The nominal seconds that the fine and the coarse solver take for a slice.
  std::vector<Rank> ranks{}; ///< The ranks in the order of their slices. There must be at least one.
  /// The settings that only the run-time model of the `multilevel` schedule needs.
  struct Multilevel {
    Options options{}; ///< The run's options, of which the coarsening, levels and relaxation are used.
    /// The number of V-cycles beyond the one in each iteration. The first guess usually needs one.
    double extra_cycles = 1;
  } multilevel{};
  /// What a ladder's middle rung adds. docs/model.md gives the formula.
  struct Ladder {
    std::size_t rounds = 0;          ///< How often the middle rung runs in a window, or 0 if there is none.
    double middle = 0;               ///< The seconds that it takes for one slice.
    double trial = 0;                ///< The seconds of the further call with which each slice chooses it.
    bool steps_sequentially = false; ///< The coarse solver is too costly, so the run does not try Parareal at all.
  } ladder{};
  std::size_t window = 0; ///< The number of slices that are solved at once. 0 means all of them.

  /// Returns the seconds that `rank` takes for the coarse solves of `count` slices.
  [[nodiscard]] double coarse_seconds(std::size_t rank, std::size_t count) const {
    return static_cast<double>(count) * costs.coarse * ranks[rank].slowness;
  }
  /// Returns the seconds that `rank` takes for the fine solves of `count` slices, solved together as one batch.
  [[nodiscard]] double fine_seconds(std::size_t rank, std::size_t count) const {
    return costs.of_batch(count) * ranks[rank].slowness;
  }
};

/// Returns the rank from which `rank` hears the `sync` schedule's decision to stop or go on. The last of the `ranks`
/// decides, and the decision spreads through the binomial tree that a real run uses. `rank` must not be the last.
[[nodiscard]] std::size_t verdict_source(std::size_t rank, std::size_t ranks);

/// Predicts the run time in seconds of a schedule on a machine without noise. `iterations` is the schedule's own count
/// in each window: for `async`, the most fine solves of one slice.
[[nodiscard]] double seconds(const Chain& chain, Schedule schedule, std::size_t iterations);

} // namespace parareal::model
