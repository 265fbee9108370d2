// The settings of a run: its schedule, when it stops, its checkpoints, and artificial costs for experiments.
#pragma once

#include "parareal/schedule.hpp"

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <string>
#include <string_view>
#include <vector>

namespace parareal {

/// Artificial run times for the solvers, for experiments on a schedule's speed. A real rank sleeps until a solve has
/// taken its cost, and a simulated rank advances its clock. A cost of zero leaves a solver the time that it really
/// takes.
struct Costs {
  double fine = 0;   ///< The seconds for one fine solve of one slice.
  double coarse = 0; ///< The seconds for one coarse solve of one slice.
  /// Element m − 1 is the seconds for the fine solves of m slices together. Past the list's end, the cost is m ×
  /// `fine`.
  std::vector<double> batch{};
  /// Makes some slices cost more than others. Element n is a factor on the fine solver's cost in slice n, and the last
  /// element holds for all later slices. In a batch, each slice's factor is on the cost that it adds.
  std::vector<double> profile{};
  /// For a stepper, the seconds for one step. Every call of the stepper then costs its steps times this. If it is 0, a
  /// step costs its share of `fine`. An adaptive solver is charged this for each step that it reports to `count_steps`.
  double step = 0;
  /// For a stepper whose calls do not cost in proportion to their steps: the seconds for one call with each of some
  /// step counts below the fine solver's. Other counts are interpolated.
  std::map<std::size_t, double> rungs{};

  /// The factor that `profile` puts on the fine solver's cost in this slice. It is 1 if there is no profile.
  [[nodiscard]] double factor_of(std::size_t slice) const {
    return profile.empty() ? 1 : slice < profile.size() ? profile[slice] : profile.back();
  }
  /// The seconds for the fine solves of this many slices together, before `profile` is applied.
  [[nodiscard]] double of_batch(std::size_t slices) const {
    return slices > 0 && slices <= batch.size() ? batch[slices - 1] : static_cast<double>(slices) * fine;
  }
  /// The seconds for one call of a stepper with this many steps, before `profile` is applied.
  [[nodiscard]] double of_steps(std::size_t steps) const;
};

/// Artificial noise and delays, for experiments on how a schedule copes with an uneven machine. Each rank has its own
/// random stream, which is the same in a real run and in a simulated one.
struct Perturbation {
  /// Each fine solve's cost is multiplied by exp(jitter × z), where z is drawn from the standard normal distribution.
  double jitter = 0;
  std::map<int, double> slow_ranks{}; ///< Maps a rank to a factor on the cost of all of its solves.
  double stall_probability = 0;       ///< The chance that a rank freezes before a fine solve.
  double stall_seconds = 0;           ///< How long each freeze lasts.
  std::uint64_t seed = 0;             ///< Selects the random streams, together with each rank's number.
};

/// Says where and how often a run saves its slices, so that a later run can resume from them.
struct Checkpointing {
  std::string directory{}; ///< Where the files go. All ranks must see it. If it is empty, nothing is saved.
  bool resume = false;     ///< Start from the checkpoint in the directory, if there is one.
  bool overwrite = false; ///< Discard a checkpoint in the directory. Without this or `resume`, finding one is an error.
  /// The least seconds between saves. If it is negative, saves are spaced so that they take about 1% of the run.
  double interval = -1;
  /// Named facts that define the problem, besides its times and its initial state. A run refuses to resume from a
  /// checkpoint that was saved with different facts.
  std::map<std::string, std::string> identity{};
  std::function<void()> on_save{}; ///< If set, a rank calls it before it saves each slice.
  /// For a state that is distributed in space, element i is the index in the whole state of this rank's i-th number.
  /// With this list, a run may resume with the state split differently, or not split at all. Several ranks may hold the
  /// same number.
  std::vector<std::uint32_t> places{};
  /// Set this if the fine solver's accuracy depends on the run's tolerance, as an iterative solver's may. A resumed run
  /// with a tighter tolerance then takes the saved slices only as a first guess.
  bool inexact = false;
};

/// How far a run has got. `Options::progress` receives it on the last rank, after each of that rank's iterations.
struct Progress {
  std::size_t iteration = 0; ///< The iterations that the rank has finished in the present window, from 1.
  /// The largest change of a slice's end state in this iteration. It covers all slices under `sync`, `pipelined` and
  /// `multilevel`. Under the asynchronous schedules, only this rank's slices are sure to be covered.
  double update = 0;
  double seconds = 0;          ///< The time since the run began.
  double tolerance = 0;        ///< The tolerance that is in effect so far.
  std::size_t slices_done = 0; ///< The slices of the earlier windows, and those that were stepped sequentially.
};

/// How many fine solves `multilevel` gives each slice in an iteration. With `f` it is one. With `fcf` it is two: each
/// slice takes its predecessor's fine result as its input, and solves again.
enum class Relaxation { f, fcf };

/// All settings of a run. Each has a default, so a program names only those that it needs.
struct Options {
  Schedule schedule = Schedule::pipelined;
  /// The iteration stops when the slices' end states change by less than this. If it is left at 1e-6, it is scaled to
  /// suit a solution whose norm is below 0.1 or above 1,000. docs/reference/schedules.md gives the rule.
  double tolerance = 1e-6;
  std::size_t max_iterations = 0; ///< The most iterations that a slice may have. 0 means no limit.
  /// Splits the run into windows of this many slices, which Parareal solves one after another. With 0 there is one
  /// window, unless the run has a ladder or streams its rows.
  std::size_t window = 0;
  Costs costs{};
  Perturbation perturbation{};
  /// The bytes to send for one state, for experiments on the cost of messages. 0 means the state's own size. Under real
  /// MPI, a message can only be made larger.
  std::size_t payload = 0;
  Checkpointing checkpoint{};
  /// If set, the run watches this flag. When it turns true on any rank that is still working, all ranks save their
  /// checkpoint and return with `Report::stopped` set.
  const std::atomic<bool>* stop = nullptr;
  std::function<void(const Progress&)> progress{}; ///< If set, it is called on the last rank after each iteration.
  /// The iteration stops when the slices' end states change by less than this share of the solution's norm. If
  /// `tolerance` is given too, the larger of the two limits holds. 0 means no relative tolerance.
  double relative_tolerance = 0;
  /// Set this to use a `tolerance` of exactly 1e-6, which otherwise counts as left at its default and may be scaled.
  bool tolerance_given = false;
  /// Turns on secant acceleration: each slice learns from its solves how the difference between the fine and the coarse
  /// solver changes with the input. This saves iterations, and takes memory for up to 16 more states per slice.
  bool accelerate = false;
  /// Under `multilevel`, a step of each coarser level spans this many steps of the level below.
  std::size_t coarsening = 4;
  /// Under `multilevel`, the most levels to use, counting the fine and the coarse solver's. 0 means as many as save
  /// time.
  std::size_t levels = 0;
  Relaxation relaxation = Relaxation::f; ///< Only `multilevel` uses it.
  /// For a stepper: the iteration stops when it is within this share of the fine solver's own error, which it
  /// estimates. If `tolerance` or `relative_tolerance` is given too, the largest of the limits holds. 0 turns this off.
  double error_share = 0;
  /// Tolerances by component: one absolute tolerance for each double of the state, or of this rank's part of it. They
  /// take the place of `tolerance`, and `relative_tolerance` then refers to each component's own size. The report's
  /// updates and error estimate count in multiples of what is allowed, so its tolerance is 1.
  std::vector<double> tolerances{};
  /// Keeps the slices of an adaptive solver where they are given, as a run with an observer always does. Otherwise the
  /// run moves them, so that they cost the same.
  bool keep_times = false;
};

/// Installs handlers for SIGTERM, SIGINT and SIGUSR1, and returns the flag they set, for `Options::stop`.
[[nodiscard]] const std::atomic<bool>* stop_on_signals();

/// Throws InputError unless the options suit a run of `slices` slices on `ranks` ranks.
void validate(const Options& options, std::size_t slices, int ranks);

namespace detail {

/// Whether all ranks of a run must be given the same value of an option.
enum class Ranks { must_agree, may_differ };

/// Calls `visit(name, value, ranks)` for each option that can be compared among ranks and passed to a simulated
/// program. The first statement names every field of Options, so a new field does not compile until it is added there.
template <class Visit> void each_option(Options& options, Visit visit) {
  auto& [schedule, tolerance, max_iterations, window, costs, perturbation, payload, checkpoint, stop, progress,
         relative_tolerance, tolerance_given, accelerate, coarsening, levels, relaxation, error_share, tolerances,
         keep_times] = options;
  visit("schedule", schedule, Ranks::must_agree);
  visit("tolerance", tolerance, Ranks::must_agree);
  visit("max_iterations", max_iterations, Ranks::must_agree);
  visit("window", window, Ranks::must_agree);
  visit("costs", costs, Ranks::may_differ);
  visit("perturbation.jitter", perturbation.jitter, Ranks::may_differ);
  visit("perturbation.slow_ranks", perturbation.slow_ranks, Ranks::may_differ);
  visit("perturbation.stall_probability", perturbation.stall_probability, Ranks::may_differ);
  visit("perturbation.stall_seconds", perturbation.stall_seconds, Ranks::may_differ);
  visit("perturbation.seed", perturbation.seed, Ranks::may_differ);
  visit("payload", payload, Ranks::may_differ);
  visit("checkpoint.resume", checkpoint.resume, Ranks::must_agree);
  visit("relative_tolerance", relative_tolerance, Ranks::must_agree);
  visit("tolerance_given", tolerance_given, Ranks::must_agree);
  visit("accelerate", accelerate, Ranks::must_agree);
  visit("coarsening", coarsening, Ranks::must_agree);
  visit("levels", levels, Ranks::must_agree);
  visit("relaxation", relaxation, Ranks::must_agree);
  visit("error_share", error_share, Ranks::must_agree);
  visit("keep_times", keep_times, Ranks::must_agree);
}

} // namespace detail

} // namespace parareal
