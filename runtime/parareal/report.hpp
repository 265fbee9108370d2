// What a run tells its caller: whether and how it converged, and where each rank's time went.
#pragma once

#include "parareal/options.hpp"
#include "parareal/run_log.hpp"

#include <array>
#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

namespace parareal {

/// What a rank spends a stretch of time on.
enum class Activity : std::int64_t {
  fine,       ///< Running the fine solver.
  abandoned,  ///< Running a fine solve that was later given up.
  coarse,     ///< Running the coarse solver, or secant acceleration.
  waiting,    ///< Waiting for other ranks.
  stalled,    ///< Being frozen by a Perturbation.
  checkpoint, ///< Saving a checkpoint.
  message,    ///< A state is on its way to this rank. This overlaps the other activities.
  middle,     ///< Running the middle rung of a stepper's ladder.
  search,     ///< Calling a solver to choose the rungs of its ladder, or to place the slices.
};
/// The name of each Activity, in the order of the enumeration.
inline constexpr std::array activity_names{"fine",       "abandoned", "coarse", "waiting", "stalled",
                                           "checkpoint", "message",   "middle", "search"};

/// One stretch of one activity on a rank's timeline. A `message` lasts from its sending until this rank noticed it.
struct Event {
  Activity activity = Activity::fine;
  double begin = 0;      ///< In seconds since all ranks started the run.
  double end = 0;        ///< In seconds since all ranks started the run.
  std::size_t level = 0; ///< For coarse work on a level of `multilevel` from 2 up, the level. Otherwise it is 0.
};

/// What one rank did during a run.
struct RankReport {
  std::vector<Event> events{}; ///< The rank's timeline. Only the first 65,536 events are kept.
  /// The seconds spent on each Activity, including the events that were not kept.
  std::array<double, activity_names.size()> totals{};
  std::size_t fine_solves = 0; ///< Counts each slice of a batch, and no solve that was given up.
  std::size_t coarse_solves = 0;
  std::size_t messages_sent = 0; ///< Counts the messages that pass states on, and not those for global tests.
  std::size_t messages_received = 0;
  double finished = 0; ///< When the rank's schedule ended, in seconds since the run's start.

  /// The seconds that the rank spent on an activity.
  [[nodiscard]] double total(Activity activity) const { return totals.at(static_cast<std::size_t>(activity)); }
};

/// How large a solution is and how much it changes, over its initial state and the end states of all slices.
struct Extent {
  double size = 0;   ///< The largest norm of any state.
  double change = 0; ///< The largest distance of any state from the initial state.
  double least = 0;  ///< The least value in any state.
  double most = 0;   ///< The greatest value in any state.
};

/// What a run has made of a stepper or an adaptive solver. docs/ladder.md explains the rungs.
struct LadderReport {
  std::size_t fine_steps = 0; ///< The steps of the fine solver on one slice. It is 0 if the run had no stepper.
  /// The steps of the coarse solver, as of the run's end. It is 0 if that was the user's own, or if none was stable.
  std::size_t coarse_steps = 0;
  /// The step counts that the middle rung combined on most slices. It is empty if there was no middle rung.
  std::vector<std::size_t> middle_steps{};
  std::vector<double> middle_weights{}; ///< The middle rung is the sum of the results for `middle_steps`, times these.
  std::size_t order = 0;                ///< The order that fitted on most slices, or 0 if none was measured.
  std::size_t middle_rounds = 0;        ///< The most times that the middle rung ran on any one slice.
  std::size_t window = 0;               ///< The slices that were solved at once.
  std::size_t sequential_slices = 0;    ///< The slices that were stepped sequentially, since Parareal would not pay.
  /// An estimate of the largest error that the fine solver's own steps cause within a window, or 0 if there is none.
  double fine_error = 0;
  std::vector<std::string> notes{}; ///< Sentences for the user on what was chosen, and why.
  double mean_fine_rounds = 0;      ///< The rounds of the fine solver, as a mean over the windows that ran in parallel.
  double mean_middle_rounds = 0;    ///< The rounds of the middle rung, as a mean over the windows that ran in parallel.
  double fine_tolerance = 0;        ///< The tolerance of an adaptive solver. It is 0 if the run had none.
  double middle_tolerance = 0;      ///< The tolerance of an adaptive solver's middle rung, or 0 if there was none.
  double coarse_tolerance = 0;      ///< The tolerance of an adaptive solver's lowest rung, or 0 if that was not in use.

  /// Whether the run had a stepper or an adaptive solver.
  [[nodiscard]] bool exists() const { return fine_steps > 0 || fine_tolerance > 0; }
};

/// What happened in a run. All ranks get the same report, except for `timelines` and `log`.
struct Report {
  Schedule schedule = Schedule::sequential;
  int ranks = 1; ///< The number of ranks in the time communicator.
  std::size_t slices = 0;
  std::size_t unknowns = 0; ///< The doubles in one state, or in this rank's part of a distributed state.
  bool converged = false;   ///< It is false if the run was stopped, or was cut short by `Options::max_iterations`.
  bool stopped = false;     ///< `Options::stop` ended the run early, so there is no end state.
  /// The most fine solves that any one slice finished, or half as many with FCF relaxation.
  std::size_t iterations = 0;
  std::size_t fine_solves = 0; ///< The finished fine solves, summed over all slices.
  /// The history of convergence. Element k − 1 is the largest change of any slice's end state after its k-th fine
  /// solve. Under `sync` and `pipelined`, this is the distance between the iterates k and k − 1, ‖λᵏ − λᵏ⁻¹‖.
  std::vector<double> updates{};
  /// The time from the ranks' common start until the last rank was done, without the time spent in observers.
  double seconds = 0;
  /// Under `async`, the time that it took to detect convergence: from when no slice needed another solve until the end.
  double detection_seconds = 0;
  double fine_cost = 0;                ///< The mean seconds of one fine solve of one slice.
  double coarse_cost = 0;              ///< The mean seconds of one coarse solve.
  std::vector<std::string> warnings{}; ///< Sentences for the user, such as why convergence was slow.
  std::vector<RankReport> timelines{}; ///< What each rank did, in the order of the ranks. Only rank 0 gets it.
  double tolerance = 0; ///< The absolute tolerance that the options gave for a solution of this `extent`.
  Extent extent{};
  std::size_t levels = 0; ///< Under `multilevel`, the levels that were kept, counting the fine and the coarse solver's.
  std::size_t cycles = 0; ///< Under `multilevel`, the V-cycles of all windows together.
  /// An estimate of the largest distance of any slice's end state from the sequential solution, in the problem's norm.
  /// It is 0 under `sequential`, and infinite if the error is too large to estimate.
  double error_estimate = 0;
  LadderReport ladder{};
  bool resumed = false; ///< The run went on from a checkpoint, which it may have been asked to do without finding one.
  std::vector<double> times{}; ///< The slice boundaries, which the run may have placed itself for an adaptive solver.
  /// The rows that the fine solver has handed to `emit`, in the form of `add_row`. `solve` moves them into its result.
  std::vector<double> emitted{};
  /// The run had `Options::tolerances`, so the updates and errors count in multiples of what those allow.
  bool by_component = false;
  RunLog log{}; ///< Each slice's costs and updates, from which the run can be replayed. Only rank 0 gets it.
};

} // namespace parareal
