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

} // namespace

std::size_t verdict_source(std::size_t rank, std::size_t ranks) { return rank + std::bit_floor(ranks - 1 - rank); }

double seconds(const Chain& chain, Schedule schedule, std::size_t iterations) {
  const ScheduleRules& rules = rules_of(schedule);
  if (!rules.parallel()) {
    return static_cast<double>(chain.slices) * chain.fine_seconds(0, 1);
  }
  if (rules.has_levels()) {
    return multilevel_seconds(chain, iterations);
  }
  return rules.never_waits() && chain.ranks.size() > 1
             ? never_waiting(chain, iterations)
             : in_lockstep(chain, iterations, rules.pace == ScheduleRules::Pace::global_test);
}

} // namespace parareal::model
