#include "model/chain.hpp"

#include "model/cycle.hpp"
#include "runtime/support/partition.hpp"

#include <bit>

namespace parareal::model {
namespace {

/// Predicts the run time in seconds of a schedule in which a rank corrects its slices only once it has both its fine
/// results and the previous rank's new value. Iteration k leaves the first k slices exact, so they need no more work.
/// With `global_test`, all ranks also wait after each iteration for the last rank's decision to go on.
double in_lockstep(const Chain& chain, std::size_t iterations, bool global_test) {
  const std::size_t ranks = chain.ranks.size();
  const Partition partition{0, chain.slices, ranks};
  std::vector<double> free_at(ranks);
  std::vector<double> arrived_at(ranks);
  std::vector<double> told_at(ranks);
  for (std::size_t rank = 0; rank < ranks; ++rank) {
    free_at[rank] = chain.coarse_seconds(rank, partition.end(rank));
  }
  for (std::size_t exact = 0; exact < iterations; ++exact) {
    for (std::size_t rank = 0; rank < ranks; ++rank) {
      if (partition.end(rank) <= exact) {
        continue;
      }
      const std::size_t open = partition.end(rank) - std::max(partition.begin(rank), exact);
      const bool receives = partition.begin(rank) > exact;
      if (receives) {
        arrived_at[rank] = std::max(arrived_at[rank], free_at[rank - 1]) + chain.ranks[rank].message;
      }
      free_at[rank] = std::max(free_at[rank] + chain.fine_seconds(rank, open), arrived_at[rank]) +
                      chain.coarse_seconds(rank, receives ? open : open - 1);
    }
    told_at.back() = free_at.back();
    for (std::size_t rank = ranks - 1; global_test && rank-- > 0;) {
      free_at[rank] = told_at[rank] = told_at[verdict_source(rank, ranks)] + chain.ranks[rank].verdict;
    }
  }
  return std::ranges::max(free_at);
}

/// Predicts the run time in seconds of the asynchronous schedule, in which no rank waits. After the first coarse sweep,
/// the last rank finishes `iterations` solves of its slices. It learns of the end during one more, which is not
/// counted.
double never_waiting(const Chain& chain, std::size_t iterations) {
  const std::size_t last = chain.ranks.size() - 1;
  const std::size_t open = Partition{0, chain.slices, last + 1}.count(last);
  return chain.coarse_seconds(last, chain.slices) +
         static_cast<double>(iterations) * (chain.fine_seconds(last, open) + chain.coarse_seconds(last, open));
}

/// Predicts the seconds of one window of Parareal with two solvers.
double on_two_rungs(const Chain& chain, const ScheduleRules& rules, std::size_t iterations) {
  if (rules.has_levels()) {
    return multilevel_seconds(chain, iterations);
  }
  return rules.never_waits() && chain.ranks.size() > 1
             ? never_waiting(chain, iterations)
             : in_lockstep(chain, iterations, rules.pace == ScheduleRules::Pace::global_test);
}

/// Predicts the seconds of one window on a ladder. The fine solves divide it into stages, in each of which the schedule
/// runs with the middle rung in place of the fine solver.
double on_ladder(const Chain& chain, const ScheduleRules& rules, std::size_t iterations) {
  const std::size_t per_rank = Partition{0, chain.slices, chain.ranks.size()}.count(0);
  Chain lower = chain;
  lower.costs = {chain.ladder.middle, chain.costs.coarse};
  const std::size_t stages = iterations + 1;
  std::size_t rounds = chain.ladder.rounds;
  double seconds = 0;
  if (rules.has_levels()) { // The middle rung runs twice for each cycle, and once more before each fine solve.
    lower.multilevel.options.relaxation = Relaxation::fcf;
    seconds = static_cast<double>(iterations) * lower.fine_seconds(0, per_rank);
    rounds = (rounds - std::min(rounds, iterations) + 1) / 2;
  }
  const ScheduleRules& cheap = rules_of(rules.for_cheap_rounds());
  const std::size_t longer_stages = rounds % stages;
  seconds += static_cast<double>(longer_stages) * on_two_rungs(lower, cheap, rounds / stages + 1) +
             static_cast<double>(stages - longer_stages) * on_two_rungs(lower, cheap, rounds / stages);
  if (!rules.has_global_test()) { // The ranks stay staggered, so only the first stage waits for a coarse sweep.
    seconds -= static_cast<double>(iterations) * on_two_rungs(lower, cheap, 0);
  }
  const double slowness = std::ranges::max(chain.ranks, {}, &Chain::Rank::slowness).slowness;
  const double per_slice =
      chain.ladder.trial + static_cast<double>(iterations) * (chain.costs.fine + chain.costs.coarse);
  return seconds + static_cast<double>(per_rank) * slowness * per_slice;
}

/// Predicts the seconds of one window of this many slices.
double window_seconds(Chain chain, std::size_t slices, const ScheduleRules& rules, std::size_t iterations) {
  chain.slices = slices;
  chain.ranks.resize(std::min(chain.ranks.size(), slices));
  return chain.ladder.rounds > 0 ? on_ladder(chain, rules, iterations) : on_two_rungs(chain, rules, iterations);
}

} // namespace

std::size_t verdict_source(std::size_t rank, std::size_t ranks) { return rank + std::bit_floor(ranks - 1 - rank); }

double seconds(const Chain& chain, Schedule schedule, std::size_t iterations) {
  const ScheduleRules& rules = rules_of(schedule);
  if (!rules.parallel() || chain.slices == 0 || chain.ladder.steps_sequentially) {
    return static_cast<double>(chain.slices) * chain.fine_seconds(0, 1);
  }
  const std::size_t window = chain.window > 0 ? std::min(chain.window, chain.slices) : chain.slices;
  const std::size_t whole_windows = chain.slices / window;
  const std::size_t rest = chain.slices % window;
  return static_cast<double>(whole_windows) * window_seconds(chain, window, rules, iterations) +
         (rest > 0 ? window_seconds(chain, rest, rules, iterations) : 0);
}

} // namespace parareal::model
