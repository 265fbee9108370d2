#include "runtime/driver/attempts.hpp"

#include "runtime/driver/window.hpp"
#include "runtime/iteration/noise_filter.hpp"
#include "runtime/support/memory.hpp"
#include "runtime/support/text.hpp"

#include <utility>

namespace parareal {

void run_window(RunContext& context, std::size_t first, std::size_t count, Vector& state) {
  MPI_Comm comm = context.comms.time;
  Timeline& timeline = context.timeline;
  std::optional<LadderControl>& ladder = context.ladder;
  // Whether the run's clock has started. It leaves out the first window's allocations, unless a ladder has begun.
  bool has_begun = first > 0 || ladder;
  const double begin = timeline.now();
  Options options = ladder ? ladder->options_for(first) : context.options;
  std::optional<Window> window;
  const auto attempt = [&](bool resuming) {
    const auto ranks = static_cast<std::size_t>(rules_of(options.schedule).parallel() ? size_of(comm) : 1);
    const Partition partition{first, count, std::min(ranks, count)};
    const double idle_since = first > 0 || window ? timeline.report.finished : timeline.now();
    together(context.comms, [&] {
      const bool filters_noise = ladder && context.problem.stepping().is_adaptive();
      const std::size_t states = states_held(partition.count(0), 1, options, ladder.has_value()) +
                                 (filters_noise ? NoiseFilter::states_per_slice * partition.count(0) : 0);
      require_memory(static_cast<double>(states * state.size() * sizeof(double)), "each rank",
                     "use a window, more ranks or fewer slices");
      window.emplace(context, options, partition, state, resuming);
    });
    window->open();
    if (std::exchange(has_begun, true)) {
      timeline.add(Activity::waiting, idle_since);
    } else {
      timeline.start_at(backend::common_start(comm));
    }
    return window->iterate();
  };
  // If a later window has nothing in the checkpoint, the earlier run never got there, and nothing is missing.
  const bool resuming =
      context.resuming &&
      (first == 0 || on_any_rank(context.comms, rank_in(comm) == 0 && context.saver->store().has_any_of(first, count)));
  Failure failure = attempt(resuming);
  std::size_t given_up = 0;
  double lost_seconds = 0;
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
    lost_seconds = timeline.now() - (first == 0 && !ladder ? 0 : begin);
    context.report.stopped = false;
    failure = attempt(false);
  }
  failure.rethrow();
  window->conclude(given_up, lost_seconds);
  if (ladder) {
    ladder->end_window(first, count, given_up + window->iterations(), begin, !resuming && !context.report.stopped);
  }
  if (!context.report.stopped) {
    window->hand_over(state);
  }
}

} // namespace parareal
