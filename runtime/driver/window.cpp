#include "runtime/driver/window.hpp"

#include "runtime/schedules/schedules.hpp"
#include "runtime/support/collective.hpp"
#include "runtime/support/memory.hpp"
#include "runtime/support/partition.hpp"

#include <limits>
#include <utility>

namespace parareal {
namespace {

auto loop_of(Schedule schedule) {
  constexpr auto loops = []<std::size_t... row>(std::index_sequence<row...>) {
    return std::array{&schedules::loop<schedule_table[row].schedule>...};
  }
  (std::make_index_sequence<schedule_table.size()>());
  return loops.at(static_cast<std::size_t>(schedule));
}

/// One rank's part in a window: all that wraps a schedule's loop.
class Window {
public:
  /// Only allocates. The other members are collective.
  Window(RunContext& context, const Partition& partition, const Vector& state)
      : context_(context), options_(context.options), timeline_(context.timeline), comm_(context.comms.time),
        rank_(static_cast<std::size_t>(rank_in(comm_))), partition_(partition), rules_(rules_of(options_.schedule)),
        channel_(comm_, static_cast<int>(partition.ranks), state.size(), options_.payload, rules_.delivery, timeline_),
        worker_(context.problem, options_, context.initial, context.comms.space, channel_, timeline_,
                context.disturbance),
        block_(worker_, timeline_, context.times, partition, rank_, state, rules_.finality) {
    attach_hooks();
  }

  void open() { channel_.open(); }

  /// Runs the schedule, saves, and adds to the report. If any rank failed, all throw its error.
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
    together(context_.comms, [&] {
      failure.rethrow();
      for (std::size_t i = 0; i < partition_.count(rank_) && !report.stopped; ++i) {
        include_state(context_, block_.output_of(i));
      }
    });
    merge_progress(report, converged.value_or(false) && !report.stopped, block_.iterations(), block_.updates);
    context_.level_limit = block_.cycles.level_limit;
    report.levels = std::max(report.levels, block_.cycles.levels);
    report.cycles += block_.cycles.count;
    if (!block_.cycles.warning.empty()) {
      report.warnings.push_back(block_.cycles.warning);
    }
  }

  /// Shows the slice ends to the observer, and gives every rank the last one.
  void hand_over(Vector& state) {
    const double finished = timeline_.report.finished;
    std::array largest{finished, block_.settled_since().value_or(finished), context_.observer && rank_ == 0 ? 1.0 : 0.0,
                       block_.tolerance()};
    maximise(comm_, largest);
    const auto [ended, settled, observed, tolerance] = largest;
    context_.tolerance = tolerance;
    if (rules_.never_waits()) {
      context_.report.detection_seconds += ended - settled;
    }
    if (any(context_.comms.space, observed > 0)) {
      const double begin = timeline_.now();
      observe(state);
      timeline_.skip(timeline_.now() - begin);
    }
    if (is_last_rank()) {
      state = block_.output_of(partition_.count(rank_) - 1);
    }
    MPI_Bcast(state.data(), static_cast<int>(state.size()), MPI_DOUBLE, static_cast<int>(partition_.ranks) - 1, comm_);
  }

private:
  [[nodiscard]] bool is_last_rank() const { return rank_ + 1 == partition_.ranks; }

  void attach_hooks() {
    block_.after_iteration = [this, count = std::size_t{0}]() mutable {
      if (rules_.never_waits()) {
        (void)block_.settled(); // notes since when, for the detection time
      }
      if (options_.progress && is_last_rank()) {
        options_.progress({++count, block_.update(), timeline_.now(), block_.tolerance()});
      }
    };
    if (context_.saver) {
      block_.after_solve = [this] { context_.saver->save_if_due(block_, worker_); };
      worker_.between_slices = [this](std::size_t place) {
        block_.note_finished(place);
        block_.after_solve();
      };
      // A block at rest may not solve again for a long time, and has nothing better to do.
      channel_.before_waiting = [this] {
        if (block_.done() || block_.settled_since()) {
          context_.saver->save(block_);
        }
      };
    }
  }

  /// Gives each slice its first input: from G alone, or from G and the corrections in a checkpoint.
  /// A schedule with levels does that itself.
  void start() {
    block_.start_tolerance(context_.tolerance);
    if (rank_ == 0) {
      block_.lead();
    }
    if (context_.resuming) {
      context_.saver->restore(block_, worker_, context_.report.warnings);
    }
    block_.resumed = context_.resuming;
    block_.cycles.level_limit = context_.level_limit;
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

  /// Whether the rank's slices have converged; nothing if an alarm halted it.
  std::optional<bool> run_schedule() {
    if (partition_.count(rank_) == 0) {
      return true;
    }
    try {
      start();
      const std::size_t limit = options_.max_iterations;
      return loop_of(options_.schedule)(block_, channel_, limit == 0 ? std::numeric_limits<std::size_t>::max() : limit);
    } catch (const Halt&) {
      return std::nullopt;
    }
  }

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

  /// Streams the slice ends to rank 0, one at a time.
  void observe(Vector& buffer) {
    constexpr int tag = 3;
    const int size = static_cast<int>(buffer.size());
    Failure failure;
    for (std::size_t i = 0; rank_ != 0 && i < partition_.count(rank_); ++i) {
      MPI_Request request = MPI_REQUEST_NULL;
      MPI_Issend(block_.output_of(i).data(), size, MPI_DOUBLE, 0, tag, comm_, &request);
      (void)backend::wait_any({&request, 1});
    }
    for (std::size_t owner = 0; rank_ == 0 && owner < partition_.ranks; ++owner) {
      for (std::size_t i = 0; i < partition_.count(owner); ++i) {
        if (owner != 0) {
          MPI_Recv(buffer.data(), size, MPI_DOUBLE, static_cast<int>(owner), tag, comm_, MPI_STATUS_IGNORE);
        }
        if (!any(context_.comms.space, !failure.message.empty()) && context_.observer) {
          const double time = context_.times[partition_.begin(owner) + i + 1];
          failure = Failure::of([&] { context_.observer(owner == 0 ? block_.output_of(i) : buffer, time); });
        }
      }
    }
    together(context_.comms, [&] { failure.rethrow(); });
  }

  RunContext& context_;
  const Options& options_;
  Timeline& timeline_;
  MPI_Comm comm_;
  std::size_t rank_;
  Partition partition_;
  ScheduleRules rules_;
  Channel channel_;
  Worker worker_;
  Block block_;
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

void include_state(RunContext& context, const Vector& state) {
  Extent& extent = context.report.extent;
  const auto [least, most] = context.problem.value_range(state);
  extent = {std::max(extent.size, context.problem.magnitude(state)),
            std::max(extent.change, context.problem.distance(state, context.initial)), std::min(extent.least, least),
            std::max(extent.most, most)};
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
