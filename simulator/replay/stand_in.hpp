// What the command tells the simulated ranks of a replay.
#pragma once

#include "parareal/problem.hpp"
#include "runtime/support/option_values.hpp"

namespace parareal {

/// Describes the problem that stands in for a user's solvers.
struct StandInRecipe {
  Replay replay{};
  OptionValues options{};       ///< The library's options for the run.
  std::size_t window = 0;       ///< The number of slices that will be solved at once.
  std::size_t fine_steps = 0;   ///< For a ladder, the steps of a stepper that gets the same rungs. Otherwise it is 0.
  std::size_t coarse_steps = 0; ///< The steps of that stepper's lowest rung.
  double last_tolerance = 0;    ///< The tolerance for the end state. Each slice's log has that for its input.
  double change = 0; ///< How far the solution moves within a window, by which `multilevel` judges its first guess.
  /// Whether the coarse solver is as accurate over several slices as over one, so that `multilevel` loses nothing.
  bool exact_levels = false;
  std::size_t polls = 0; ///< How often a fine solve looks for messages.
  bool batches = false;  ///< Whether the fine solver takes all slices of a rank at once.
  /// Element m − 1 is the factor on the logged costs of m slices that are solved at once. If it is empty, that is 1.
  Vector batch_factors{};
};

/// Lists the fields for `encode` and `decode`.
template <class Archive> void fields(Archive& archive, StandInRecipe& r) {
  archive(r.replay.log, r.replay.has_same_iterates, r.replay.has_same_choices, r.options, r.window, r.fine_steps,
          r.coarse_steps, r.last_tolerance, r.change, r.exact_levels, r.polls, r.batches, r.batch_factors);
}

} // namespace parareal
