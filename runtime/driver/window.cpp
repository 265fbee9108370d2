#include "runtime/driver/window.hpp"

#include "runtime/iteration/history.hpp"
#include "runtime/schedules/schedules.hpp"
#include "runtime/support/collective.hpp"
#include "runtime/support/memory.hpp"
#include "runtime/support/partition.hpp"

#include <limits>
#include <utility>

namespace parareal {
namespace {

/// The function that runs this schedule's loop.
auto loop_of(Schedule schedule) {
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
  /// Only allocates, and sends no message. All ranks must then call `open`, `iterate` and `hand_over` together.
  Window(RunContext& context, const Partition& partition, const Vector& state)
      : context_(context), options_(context.options), timeline_(context.timeline), comm_(context.comms.time),
        rank_(static_cast<std::size_t>(rank_in(comm_))), partition_(partition), rules_(rules_of(options_.schedule)),
        channel_(comm_, static_cast<int>(partition.ranks), state.size(), options_.payload, rules_.delivery, timeline_),
        worker_(context.problem, options_, context.initial, context.comms.space, channel_, timeline_,
                context.disturbance),
        block_(worker_, options_, context.times, partition, rank_, state),
        window_{worker_,
                options_,
                context.times,
                partition,
                rank_,
                options_.max_iterations == 0 ? std::numeric_limits<std::size_t>::max() : options_.max_iterations,
                context.resuming,
                {context.level_limit}} {
    attach_hooks();
  }

  /// Starts to listen for the other ranks' messages.
  void open() { channel_.open(); }

  /// Runs the schedule, saves the checkpoint, and adds to the report. If any rank failed, all throw its error.
  void iterate() {
    std::optional<bool> converged;
    Failure failure = Failure::of([&] { converged = run_schedule(); });
    timeline_.report.finished = timeline_.now();
    if (!converged) {
      channel_.raise_alarm();
    }
    worker_.leave();
    if (const Failure unsaved = save(); failure.message.empty()) {
      failure = unsaved;
    }
    Report& report = context_.report;
    report.stopped = any(context_.comms.space, channel_.close());
    merge_progress(report, converged.value_or(false) && !report.stopped, block_.iterations(), block_.updates());
    context_.cut_short = options_.max_iterations != 0 && any(comm_, !report.converged);
    together(context_.comms, [&] {
      failure.rethrow();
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
    std::array largest{finished, settled_since_.value_or(finished), wish, block_.tolerance()};
    maximise(comm_, largest);
    const auto [ended, settled, first_ranks_wish, tolerance] = largest;
    context_.tolerance = tolerance;
    if (rules_.never_waits()) {
      context_.report.detection_seconds += ended - settled;
    }
    if (any(context_.comms.space, first_ranks_wish > 0)) {
      const double begin = timeline_.now();
      observe(state, first_ranks_wish == 2);
      timeline_.skip(timeline_.now() - begin);
    }
    if (is_last_rank()) {
      state = block_.output_of(partition_.count(rank_) - 1);
    }
    MPI_Bcast(state.data(), static_cast<int>(state.size()), MPI_DOUBLE, static_cast<int>(partition_.ranks) - 1, comm_);
  }

private:
  [[nodiscard]] bool is_last_rank() const { return rank_ + 1 == partition_.ranks; }

  /// Sets the callbacks through which the iteration reports its progress and saves its checkpoint.
  void attach_hooks() {
    block_.after_iteration = [this, count = std::size_t{0}]() mutable {
      if (rules_.never_waits()) {
        settled_since_ = block_.settled() ? std::optional(settled_since_.value_or(timeline_.now())) : std::nullopt;
      }
      if (options_.progress && is_last_rank()) {
        options_.progress({++count, block_.update(), timeline_.now(), block_.tolerance()});
      }
    };
    if (context_.saver) {
      context_.saver->watch(block_);
      block_.after_solve = [this] { context_.saver->after_batch(block_, worker_); };
      worker_.between_slices = [this](const Slice& slice) { context_.saver->after_slice(block_, worker_, slice); };
      // A block at rest may not solve again for a long time, and has nothing better to do.
      channel_.before_waiting = [this] {
        if (block_.at_rest()) {
          context_.saver->save(block_);
        }
      };
    }
  }

  /// Gives each slice its first input, from the coarse solver alone or with the corrections in a checkpoint. Under
  /// `sequential` and `multilevel` it only restores the checkpoint, since their loops set the inputs themselves.
  void start() {
    block_.start_after(context_.tolerance, context_.cut_short);
    if (rank_ == 0) {
      block_.lead();
    }
    if (context_.resuming) {
      context_.saver->restore(block_, worker_, context_.report.warnings);
    }
    if (!rules_.parallel() || rules_.has_levels()) {
      return;
    }
    if (!context_.resuming) {
      block_.initialise();
      return;
    }
    if (channel_.expects_input()) {
      block_.take(channel_.receive());
    }
    block_.correct();
    channel_.send(block_.message());
  }

  /// Makes the first guess and runs the schedule's loop. Returns whether the rank's slices have converged, or nothing
  /// if the alarm halted it.
  std::optional<bool> run_schedule() {
    if (partition_.count(rank_) == 0) {
      return true;
    }
    try {
      start();
      return loop_of(options_.schedule)(block_, channel_, window_);
    } catch (const Halt&) {
      return std::nullopt;
    }
  }

  /// Saves what the checkpoint still lacks, if there is a checkpoint. A failure raises the alarm, and is returned.
  Failure save() {
    if (!context_.saver) {
      return {};
    }
    channel_.progress();
    Failure failure = Failure::of([&] { context_.saver->save(block_); });
    if (!failure.message.empty()) {
      channel_.raise_alarm();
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

  /// Sends numbers to rank 0 for its observers, and waits until it receives them.
  void send_to_first(std::span<const double> numbers) const {
    MPI_Request request = MPI_REQUEST_NULL;
    MPI_Issend(numbers.data(), static_cast<int>(numbers.size()), MPI_DOUBLE, 0, observer_tag, comm_, &request);
    (void)backend::wait_any({&request, 1});
  }

  /// On rank 0, receives the numbers that `owner` sends with `send_to_first`.
  void receive_from(std::size_t owner, std::span<double> numbers) const {
    MPI_Recv(numbers.data(), static_cast<int>(numbers.size()), MPI_DOUBLE, static_cast<int>(owner), observer_tag, comm_,
             MPI_STATUS_IGNORE);
  }

  /// Streams the slice ends to the observers on rank 0, one at a time. `buffer` has the size of a state.
  void observe(Vector& buffer, bool with_samples) {
    for (std::size_t i = 0; rank_ != 0 && i < partition_.count(rank_); ++i) {
      send_to_first(block_.output_of(i));
      if (const Vector& samples = block_.slices()[i].solved.output.samples; with_samples) {
        send_to_first(std::array{static_cast<double>(samples.size())});
        send_to_first(samples);
      }
    }
    Failure failure;
    Vector samples;
    for (std::size_t owner = 0; rank_ == 0 && owner < partition_.ranks; ++owner) {
      for (std::size_t i = 0; i < partition_.count(owner); ++i) {
        if (owner != 0) {
          receive_from(owner, buffer);
        }
        if (double count = 0; owner != 0 && with_samples) {
          receive_from(owner, {&count, 1});
          samples.resize(static_cast<std::size_t>(count));
          receive_from(owner, samples);
        }
        if (any(context_.comms.space, !failure.message.empty())) {
          continue;
        }
        failure = Failure::of([&] {
          if (with_samples) {
            context_.on_samples(owner == 0 ? block_.slices()[i].solved.output.samples : samples);
          }
          if (context_.observer) {
            context_.observer(owner == 0 ? block_.output_of(i) : buffer,
                              context_.times[partition_.begin(owner) + i + 1]);
          }
        });
      }
    }
    together(context_.comms, [&] { failure.rethrow(); });
  }

  /// The MPI tag of the states for the observers. It differs from the tags that the Channel uses.
  static constexpr int observer_tag = 3;

  RunContext& context_;
  const Options& options_;
  Timeline& timeline_;
  MPI_Comm comm_; ///< The time communicator.
  std::size_t rank_;
  Partition partition_;
  ScheduleRules rules_;
  Channel channel_;
  Worker worker_;
  Block block_;
  WindowContext window_;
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
  const auto ranks = static_cast<std::size_t>(rules_of(context.options.schedule).parallel() ? size_of(comm) : 1);
  const Partition partition{first, count, std::min(ranks, count)};
  const double before_setup = context.timeline.now();
  std::optional<Window> window;
  together(context.comms, [&] {
    const std::size_t states = states_held(partition.count(0), 1, context.options);
    require_memory(static_cast<double>(states * state.size() * sizeof(double)), "each rank",
                   "use a window, more ranks or fewer slices");
    window.emplace(context, partition, state);
  });
  window->open();
  if (first == 0) {
    context.timeline.start_at(backend::common_start(comm));
  } else {
    context.timeline.add(Activity::waiting, before_setup);
  }
  window->iterate();
  if (!context.report.stopped) {
    window->hand_over(state);
  }
}

} // namespace parareal
