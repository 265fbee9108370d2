// What a replay needs to know of a run: what each solve cost, and how the updates shrank. docs/reference/replays.md
// explains it.
#pragma once

#include <cstddef>
#include <vector>

namespace parareal {

/// One slice's part in a *stage*, which is one run of the schedule's loop. A ladder has a stage before and after each
/// round of the fine solver. Any other run has one stage in each pass.
struct StageLog {
  std::size_t pass = 0;        ///< The pass that the stage belongs to, from 0.
  std::size_t fine_solves = 0; ///< The fine solves that the slice had finished when the stage began.
  double opening = 0;          ///< On a ladder: how far the fine solves before the stage moved the slice's end state.
  /// How far the slice's end state moved after each solve of the stage. On a ladder, these are of the middle rung.
  std::vector<double> updates{};
};

/// The costs and the convergence of one slice. The seconds leave out imposed noise, and the speed of a simulated host.
struct SliceLog {
  std::vector<double> fine_seconds{};   ///< The cost of each fine solve, in order.
  std::vector<double> middle_seconds{}; ///< The cost of each solve of a ladder's middle rung, with any trials.
  double first_coarse_seconds = 0;      ///< The cost of the first coarse solve.
  double coarse_seconds = 0;            ///< The mean cost of the later coarse solves, with any secant acceleration.
  double gain = 0; ///< The factor by which the coarse solver changed a difference of inputs, or 0 if it is not known.
  double tolerance = 0; ///< The tolerance for the slice's input.
  double slack = 0;     ///< On a ladder: the share of its largest update that a stage may leave.
  std::vector<StageLog> stages{};

  /// Whether the slice took part in Parareal's iteration, and was not just stepped sequentially.
  [[nodiscard]] bool has_updates() const { return !stages.empty() && !stages[0].updates.empty(); }
};

/// One *pass* over a window. A window has more than one only if its error grew, so that it needed a tighter tolerance.
struct PassLog {
  bool carried = false; ///< Whether a sweep of the coarse solver followed, to estimate the error.
  double error = 0;     ///< The estimated error after the pass, in multiples of the tolerance.
};

/// One window of a run, which is a range of slices that were solved at once.
struct WindowLog {
  std::size_t slices = 0;
  double lost_seconds = 0;       ///< The time of the attempts that failed, before the one that is logged.
  std::vector<PassLog> passes{}; ///< It is empty if the window was stepped sequentially.
};

/// The log of a whole run. It is empty if the run was sequential, was stopped or resumed, or had too many slices.
struct RunLog {
  std::vector<SliceLog> slices{};
  std::vector<WindowLog> windows{};
  double setup_seconds = 0; ///< The cost of choosing a ladder's lowest rung, and of placing the slices.
  bool polls = false;       ///< Whether a schedule could interrupt the fine solver.
};

/// Makes a run a replay of a log. Its problem then only stands in for the solvers. A user's program has no need of it.
struct Replay {
  RunLog log{};
  bool has_same_iterates = false; ///< Whether the run's schedule computes the iterates that the log shows.
  /// Whether a ladder steps sequentially just where the logged run did. Otherwise it decides by its own clock.
  bool has_same_choices = false;
};

} // namespace parareal
