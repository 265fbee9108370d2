#include "kernel/window.hpp"

#include "kernel/collective.hpp"
#include "schedules/schedules.hpp"

#include <limits>

namespace parareal {
namespace {

void attach_hooks(RunContext& context, Block& block, Channel& channel, bool is_last_rank) {
  if (context.saver) {
    block.after_solve = [&] { context.saver->save_if_due(block); };
    // A block at rest may not solve again for a long time, and has nothing better to do.
    channel.before_waiting = [&] {
      if (block.done() || block.settled_since()) {
        context.saver->save(block);
      }
    };
  }
  if (context.options.progress && is_last_rank) {
    block.after_iteration = [&, count = std::size_t{0}]() mutable {
      context.options.progress({++count, block.update(), context.timeline.now()});
    };
  }
}

/// Gives each slice its first input: from G alone, or from G and the corrections in a checkpoint.
void start(RunContext& context, Block& block, Channel& channel, std::size_t first) {
  if (block.slices()[0].slice.index == first) {
    block.lead();
  }
  if (context.resuming) {
    context.saver->restore(block, context.report.warnings);
  }
  if (context.options.schedule == Schedule::sequential) {
    return;
  }
  if (!context.resuming) {
    block.initialise(first);
    return;
  }
  if (channel.expects_input()) {
    block.take(channel.receive());
  }
  block.correct();
  channel.send(block.message());
}

/// Streams the slice ends to rank 0, one at a time.
void observe(RunContext& context, const Partition& partition, const Block& block, Vector& buffer) {
  constexpr int tag = 3;
  MPI_Comm comm = context.comms.time;
  const auto rank = static_cast<std::size_t>(rank_in(comm));
  const int size = static_cast<int>(buffer.size());
  Failure failure;
  if (rank != 0) {
    for (std::size_t i = 0; i < partition.count(rank); ++i) {
      MPI_Request request = MPI_REQUEST_NULL;
      MPI_Issend(block.output_of(i).data(), size, MPI_DOUBLE, 0, tag, comm, &request);
      (void)backend::wait_any({&request, 1});
    }
  }
  for (std::size_t owner = 0; rank == 0 && owner < partition.ranks; ++owner) {
    for (std::size_t i = 0; i < partition.count(owner); ++i) {
      if (owner != 0) {
        MPI_Recv(buffer.data(), size, MPI_DOUBLE, static_cast<int>(owner), tag, comm, MPI_STATUS_IGNORE);
      }
      if (!any(context.comms.space, !failure.message.empty()) && context.observer) {
        const double time = context.times[partition.begin(owner) + i + 1];
        failure = Failure::of([&] { context.observer(owner == 0 ? block.output_of(i) : buffer, time); });
      }
    }
  }
  together(context.comms, [&] { failure.rethrow(); });
}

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
  const Options& options = context.options;
  const ScheduleRules rules = rules_of(options.schedule);
  MPI_Comm comm = context.comms.time;
  Timeline& timeline = context.timeline;
  const auto rank = static_cast<std::size_t>(rank_in(comm));
  const std::size_t ranks = options.schedule == Schedule::sequential ? 1 : static_cast<std::size_t>(size_of(comm));
  const Partition partition{first, count, std::min(ranks, count)};

  std::optional<Channel> channel;
  std::optional<Worker> worker;
  std::optional<Block> block;
  const double before_setup = timeline.now();
  together(context.comms, [&] {
    channel.emplace(comm, static_cast<int>(partition.ranks), state.size(), options.payload, rules.delivery, timeline);
    worker.emplace(context.problem, options, context.comms.space, *channel, timeline, context.disturbance);
    block.emplace(*worker, timeline, context.times, partition.begin(rank), partition.end(rank), state,
                  options.tolerance, rules.finality);
  });
  attach_hooks(context, *block, *channel, rank + 1 == partition.ranks);
  channel->open();
  if (first == 0) {
    timeline.start_at(backend::common_start(comm));
  } else {
    timeline.add(Activity::waiting, before_setup);
  }

  bool converged = block->done();
  bool halted = true;
  Failure failure = Failure::of([&] {
    try {
      if (!block->done()) {
        start(context, *block, *channel, first);
        const std::size_t limit = options.max_iterations;
        converged = rules.run(*block, *channel, limit == 0 ? std::numeric_limits<std::size_t>::max() : limit);
      }
      halted = false;
    } catch (const Halt&) {
      converged = false;
    }
  });
  timeline.report.finished = timeline.now();
  if (halted) {
    channel->raise_alarm();
  }
  worker->leave();
  if (context.saver) {
    channel->progress();
    const Failure unsaved = Failure::of([&] { context.saver->save(*block); });
    if (failure.message.empty() && !unsaved.message.empty()) {
      failure = unsaved;
      channel->raise_alarm();
    }
  }
  const bool alarmed = any(context.comms.space, channel->close());
  together(context.comms, [&] { failure.rethrow(); });

  merge_progress(context.report, converged, block->iterations(), block->updates);
  context.report.stopped = alarmed;
  if (alarmed) {
    context.report.converged = false;
    return;
  }
  std::array ends{timeline.report.finished, block->settled_since().value_or(0),
                  context.observer && rank == 0 ? 1.0 : 0.0};
  maximise(comm, ends);
  if (options.schedule == Schedule::async) {
    context.report.detection_seconds += ends[0] - ends[1];
  }
  if (any(context.comms.space, ends[2] > 0)) {
    const double begin = timeline.now();
    observe(context, partition, *block, state);
    timeline.skip(timeline.now() - begin);
  }
  if (rank + 1 == partition.ranks) {
    state = block->output_of(partition.count(rank) - 1);
  }
  MPI_Bcast(state.data(), static_cast<int>(state.size()), MPI_DOUBLE, static_cast<int>(partition.ranks) - 1, comm);
}

} // namespace parareal
