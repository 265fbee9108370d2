#include "runtime/driver/window.hpp"

#include "runtime/driver/observers.hpp"
#include "runtime/iteration/history.hpp"
#include "runtime/schedules/schedules.hpp"
#include "runtime/support/collective.hpp"
#include "runtime/support/memory.hpp"
#include "runtime/support/partition.hpp"
#include "runtime/support/text.hpp"

#include <limits>
#include <utility>

namespace parareal {
namespace {

/// The function that runs this schedule's loop.
schedules::Loop loop_of(Schedule schedule) {
  constexpr auto loops = []<std::size_t... row>(std::index_sequence<row...>) {
    return std::array{&schedules::loop<schedule_table[row].schedule>...};
  }
  (std::make_index_sequence<schedule_table.size()>());
  return loops.at(static_cast<std::size_t>(schedule));
}

/// One rank's work on one window, apart from the schedule's loop: the set-up, checkpoints, errors, the report and the
/// observers.
class Window {
public:
  /// Only allocates, and sends no message. All ranks must then call `iterate`, `conclude` and `hand_over` together.
  /// `options` are the run's, but may lack its acceleration. `resuming` says to start from the checkpoint.
  Window(RunContext& context, const Options& options, const Partition& partition, const Vector& state, bool resuming)
      : context_(context), options_(options), timeline_(context.timeline), comm_(context.comms.time),
        rank_(static_cast<std::size_t>(rank_in(comm_))), partition_(partition), rules_(rules_of(options_.schedule)),
        start_(state), channel_(std::in_place, comm_, static_cast<int>(partition.ranks), state.size(), options_.payload,
                                rules_.delivery, timeline_),
        worker_(context.problem, options_, context.initial, context.comms.space, *channel_, timeline_,
                context.disturbance),
        block_(worker_, options_, context.times, partition, rank_, state),
        window_{worker_,
                options_,
                context.times,
                partition,
                rank_,
                options_.max_iterations == 0 ? std::numeric_limits<std::size_t>::max() : options_.max_iterations,
                resuming,
                {context.level_limit}} {
    if (const TrialSteps trials = context.ladder && rules_.parallel() ? context.ladder->trials() : TrialSteps{};
        !trials.ladder.empty()) {
      ladder_.emplace(block_, *channel_, window_, context.problem, trials, state);
      channel_->use_stages();
    }
    attach_hooks();
  }

  /// Starts to listen for the other ranks' messages.
  void open() { channel_->open(); }

  /// Runs the schedule, and again with a tighter tolerance for as long as that brings down an error that is too large.
  /// Returns the first failure of any rank, on all of them.
  Failure iterate() {
    constexpr int most_passes = 5;
    constexpr double margin = 0.1; // A further pass aims at this share of the tolerance, since the estimate is rough.
    Failure failure = run_pass([&] { converged_ = run_schedule(); });
    for (int pass = 1; failure.message.empty() && !context_.report.stopped && rules_.parallel(); ++pass) {
      const double before = std::exchange(error_, 0);
      failure = estimate_error();
      if (!failure.message.empty() || context_.report.stopped ||
          !(error_ > tolerance_ * ErrorEstimator::most_tolerances) || context_.gave_up_on_error ||
          any(comm_, !converged_)) {
        break;
      }
      window_.iterations_done = static_cast<std::size_t>(maximum(comm_, static_cast<double>(block_.iterations())));
      converged_ = window_.iterations_done < window_.max_iterations;
      context_.gave_up_on_error = pass == most_passes || (pass > 1 && partition_.first > 0 && !(error_ < before / 2));
      if (!converged_ || context_.gave_up_on_error) {
        break;
      }
      const double factor = std::max(margin * tolerance_ / error_, std::numeric_limits<double>::epsilon());
      worker_.tighten(factor);
      reopen(rules_.delivery);
      if (ladder_) {
        ladder_->allow_less_error(factor);
        channel_->use_stages();
      }
      window_.resumed = again_ = true;
      failure = run_pass([&] { converged_ = run_schedule(); });
    }
    return failure;
  }

  /// Whether any rank has added a secant term to an output. All ranks must call it together.
  [[nodiscard]] bool was_accelerated() {
    return any(context_.comms.space, any(comm_, lowest().correction().has_extrapolated()));
  }
  /// The most fine solves that any of this rank's slices has finished.
  [[nodiscard]] std::size_t iterations() const { return block_.iterations(); }

  /// Adds the window to the report, where `earlier_iterations` were spent on an attempt that was given up. All ranks
  /// throw if the fine solver has put off an error that belongs to the solution.
  void conclude(std::size_t earlier_iterations) {
    Report& report = context_.report;
    merge_progress(report, converged_ && !report.stopped, earlier_iterations + block_.iterations(), block_.updates());
    report.error_estimate = std::max(report.error_estimate, error_);
    context_.cut_short = options_.max_iterations != 0 && any(comm_, !report.converged);
    together(context_.comms, [&] {
      for (std::size_t i = 0; i < partition_.count(rank_) && !report.stopped; ++i) {
        widen(report.extent, context_.problem, block_.output_of(i), context_.initial);
      }
      if (!report.stopped && !context_.cut_short) {
        raise_first_fine_error();
      }
    });
    if (!report.stopped && context_.cut_short) {
      warn_of_first_fine_error();
    }
    if (!report.stopped && rules_.parallel()) {
      context_.small_components.include(block_);
      context_.errors.end_window(block_, is_last_rank());
      context_.last_rank = static_cast<int>(partition_.ranks) - 1;
    }
    if (ladder_) {
      context_.ladder->include(*ladder_);
    }
    const LevelLog& log = window_.level_log;
    context_.level_limit = log.level_limit;
    report.levels = std::max(report.levels, log.levels);
    report.cycles += log.cycles;
    if (!log.warning.empty()) {
      report.warnings.push_back(log.warning);
    }
  }

  /// Shows each slice's end state to the observers, and sets `state` to the window's end state on every rank.
  void hand_over(Vector& state) {
    const double finished = timeline_.report.finished;
    // Rank 0 tells the others what it wishes to see: nothing (0), the states (1), or their samples too (2).
    const double wish = rank_ != 0 ? 0 : context_.on_samples ? 2 : context_.observer ? 1 : 0;
    std::array largest{finished, settled_since_.value_or(finished), wish, block_.tolerance() / worker_.tightening()};
    maximise(comm_, largest);
    const auto [ended, settled, first_ranks_wish, tolerance] = largest;
    context_.tolerance = tolerance;
    if (rules_.never_waits()) {
      context_.report.detection_seconds += ended - settled;
    }
    if (any(context_.comms.space, first_ranks_wish > 0)) {
      const double begin = timeline_.now();
      show_to_observers(context_, partition_, block_, state, first_ranks_wish == 2);
      timeline_.skip(timeline_.now() - begin);
    }
    if (is_last_rank()) {
      state = block_.output_of(partition_.count(rank_) - 1);
    }
    MPI_Bcast(state.data(), static_cast<int>(state.size()), MPI_DOUBLE, static_cast<int>(partition_.ranks) - 1, comm_);
  }

private:
  [[nodiscard]] bool is_last_rank() const { return rank_ + 1 == partition_.ranks; }
  /// The block that runs the coarse solver, and that the schedule's loop works on.
  [[nodiscard]] Block& lowest() { return ladder_ ? ladder_->lower() : block_; }

  /// Runs `work` while the channel is open, saves the checkpoint, and closes the channel. Returns the first failure of
  /// any rank, on all of them. The report then says whether the run was stopped.
  Failure run_pass(const std::function<void()>& work) {
    bool finished = false;
    Failure failure = Failure::of([&] {
      try {
        work();
        finished = true;
      } catch (const Halt&) { // Another rank has failed, or the run is being stopped.
      }
    });
    timeline_.report.finished = timeline_.now();
    if (!finished) {
      channel_->raise_alarm();
    }
    worker_.leave();
    if (const Failure unsaved = save(); failure.message.empty()) {
      failure = unsaved;
    }
    context_.report.stopped = any(context_.comms.space, channel_->close());
    if (context_.report.stopped) {
      failure.share(comm_);
      failure.share(context_.comms.space);
    }
    return failure;
  }

  /// Replaces the closed channel with an open one, for another pass. The worker's reference to it stays valid.
  void reopen(ScheduleRules::Delivery delivery) {
    timeline_.add(Activity::waiting, timeline_.report.finished);
    channel_.emplace(comm_, static_cast<int>(partition_.ranks), start_.size(), options_.payload, delivery, timeline_);
    channel_->open();
  }

  /// Sets `tolerance_` and `error_` on all ranks, with a sweep of the coarse solver if errors seem to grow. Returns the
  /// first failure of any rank.
  Failure estimate_error() {
    ErrorEstimator& errors = context_.errors;
    tolerance_ = maximum(comm_, block_.tolerance() / worker_.tightening());
    error_ = errors.from_norms(comm_, window_.resumed && !again_);
    if (!errors.amplifies() || any(comm_, !converged_)) {
      return {};
    }
    if (partition_.first > 0) {
      errors.fetch_inherited(comm_, context_.last_rank);
    }
    reopen(ScheduleRules::Delivery::every);
    const Failure failure =
        run_pass([&] { error_ = errors.carry(lowest(), worker_, *channel_, !context_.problem.has_own_correct()); });
    error_ = maximum(comm_, error_);
    return failure;
  }

  /// Sets the callbacks through which the iteration reports its progress and saves its checkpoint.
  void attach_hooks() {
    block_.after_iteration = [this, count = rules_.parallel() || options_.window > 0 ? 0 : partition_.first]() mutable {
      if (rules_.never_waits()) {
        settled_since_ = block_.settled() ? std::optional(settled_since_.value_or(timeline_.now())) : std::nullopt;
      }
      if (options_.progress && is_last_rank()) {
        options_.progress({++count, block_.update(), timeline_.now(), block_.tolerance()});
      }
    };
    context_.errors.watch(lowest());
    lowest().after_solve = [this] { context_.errors.after_solve(lowest(), worker_); };
    block_.after_solve = [this] {
      if (rules_.parallel() && !ladder_) {
        context_.errors.after_solve(block_, worker_);
      }
      if (context_.saver) {
        context_.saver->after_batch(block_, worker_);
      }
    };
    if (context_.saver) {
      context_.saver->watch(block_);
      worker_.between_slices = [this](const Slice& slice) { context_.saver->after_slice(block_, worker_, slice); };
      // A block at rest may not solve again for a long time, and has nothing better to do.
      channel_->before_waiting = [this] {
        if (block_.at_rest()) {
          context_.saver->save(block_);
        }
      };
    }
  }

  /// Gives each slice its first input, from the coarse solver alone or with the corrections in a checkpoint. Under
  /// `sequential` and `multilevel` it only restores the checkpoint, since their loops set the inputs themselves.
  void start() {
    Block& block = lowest();
    if (again_) {
      block.reopen(start_);
    }
    block.start_after(context_.tolerance * worker_.tightening(), context_.cut_short);
    if (rank_ == 0) {
      block.lead();
    }
    if (window_.resumed && !again_) {
      context_.saver->restore(block_, worker_, context_.report.warnings);
      if (ladder_) {
        ladder_->inherit_solves();
      }
    }
    if (!rules_.parallel() || rules_.has_levels()) {
      return;
    }
    if (!window_.resumed) {
      block.initialise();
      return;
    }
    if (channel_->expects_input()) {
      block.take(channel_->receive());
    }
    block.correct();
    channel_->send(block.message());
  }

  /// Makes the first guess and runs the schedule's loop. Returns whether the rank's slices have converged.
  bool run_schedule() {
    if (partition_.count(rank_) == 0) {
      return true;
    }
    start();
    const schedules::Loop loop = loop_of(options_.schedule);
    const bool converged = ladder_ ? ladder_->run(loop) : loop(block_, *channel_, window_);
    if (rules_.parallel()) {
      context_.errors.measure_leftovers(lowest(), worker_);
    }
    return converged;
  }

  /// Saves what the checkpoint still lacks, if there is a checkpoint. A failure raises the alarm, and is returned.
  Failure save() {
    if (!context_.saver) {
      return {};
    }
    channel_->progress();
    Failure failure = Failure::of([&] { context_.saver->save(block_); });
    if (!failure.message.empty()) {
      channel_->raise_alarm();
    }
    return failure;
  }

  /// Throws the error that the fine solver has put off in the last solve of one of this rank's slices, if any.
  void raise_first_fine_error() {
    for (const SliceState& state : block_.slices()) {
      if (state.has_solved && state.solved.output.error) {
        state.solved.output.error->raise();
      }
    }
  }

  /// Adds a warning for the first error that the fine solver has put off on any rank. In a run that has not converged,
  /// the error may only come from a poor input, so it does not end the run.
  void warn_of_first_fine_error() {
    Failure first = Failure::of([&] { raise_first_fine_error(); });
    first.share(comm_);
    if (rank_ == 0 && !first.message.empty() && !std::exchange(context_.warned_of_error, true)) {
      context_.report.warnings.push_back("in the last iterate, " + first.message);
    }
  }

  RunContext& context_;
  const Options& options_;
  Timeline& timeline_;
  MPI_Comm comm_; ///< The time communicator.
  std::size_t rank_;
  Partition partition_;
  ScheduleRules rules_;
  const Vector& start_;            ///< The state at the window's start.
  std::optional<Channel> channel_; ///< It is never empty. Each pass has a new one.
  Worker worker_;
  Block block_;
  WindowContext window_;
  std::optional<Ladder> ladder_;        ///< It is empty unless the window has a middle rung.
  bool converged_ = false;              ///< Whether this rank's slices have converged.
  bool again_ = false;                  ///< Whether the schedule is running again, with a tighter tolerance.
  double tolerance_ = 0;                ///< The tolerance for the window's whole solution, before any tightening.
  double error_ = 0;                    ///< The estimated distance of the window's solution from the sequential one.
  std::optional<double> settled_since_; ///< Under `async`: since when all of the block's slices have been settled.
};

} // namespace

void merge_progress(Report& report, bool converged, std::size_t iterations, std::span<const double> updates) {
  report.converged = report.converged && converged;
  report.iterations = std::max(report.iterations, iterations);
  report.updates.resize(std::max(report.updates.size(), updates.size()));
  for (std::size_t k = 0; k < updates.size(); ++k) {
    report.updates[k] = std::max(report.updates[k], updates[k]);
  }
}

void run_window(RunContext& context, std::size_t first, std::size_t count, Vector& state) {
  MPI_Comm comm = context.comms.time;
  Timeline& timeline = context.timeline;
  std::optional<LadderControl>& ladder = context.ladder;
  bool has_begun = first > 0; // Whether the run's clock has started. It leaves out the first window's allocations.
  if (!has_begun && ladder) {
    timeline.start_at(backend::common_start(comm));
    has_begun = true;
    ladder->search(state, slice_of(context.times, 0), context.disturbance);
  }
  const double begin = timeline.now();
  Options options = ladder ? ladder->options_for(first) : context.options;
  std::optional<Window> window;
  const auto attempt = [&](bool resuming) {
    const auto ranks = static_cast<std::size_t>(rules_of(options.schedule).parallel() ? size_of(comm) : 1);
    const Partition partition{first, count, std::min(ranks, count)};
    const double before_setup = timeline.now();
    together(context.comms, [&] {
      const std::size_t states = states_held(partition.count(0), 1, options, ladder.has_value());
      require_memory(static_cast<double>(states * state.size() * sizeof(double)), "each rank",
                     "use a window, more ranks or fewer slices");
      window.emplace(context, options, partition, state, resuming);
    });
    window->open();
    if (std::exchange(has_begun, true)) {
      timeline.add(Activity::waiting, before_setup);
    } else {
      timeline.start_at(backend::common_start(comm));
    }
    return window->iterate();
  };
  // If a later window has nothing in the checkpoint, the earlier run never got there, and nothing is missing.
  const bool resuming =
      context.resuming &&
      (first == 0 ||
       any(context.comms.space, any(comm, rank_in(comm) == 0 && context.saver->store().has_any_of(first, count))));
  Failure failure = attempt(resuming);
  std::size_t given_up = 0;
  // A secant term or a rung with too few steps may have led to states that sequential stepping would never have met.
  while (!failure.message.empty() && rules_of(options.schedule).parallel()) {
    if (options.accelerate && window->was_accelerated()) {
      options.accelerate = false;
      if (rank_in(comm) == 0) {
        context.report.warnings.push_back(
            concat("slices ", first, " to ", first + count - 1,
                   " were solved again without acceleration, which had led to a failure: ", failure.message));
      }
    } else if (ladder && !failure.bad_input) {
      ladder->climb(failure.message);
      options = ladder->options_for(first);
    } else {
      break;
    }
    given_up += window->iterations();
    context.report.stopped = false;
    failure = attempt(false);
  }
  failure.rethrow();
  window->conclude(given_up);
  if (ladder) {
    ladder->end_window(first, count, begin, !resuming && !context.report.stopped);
  }
  if (!context.report.stopped) {
    window->hand_over(state);
  }
}

} // namespace parareal
