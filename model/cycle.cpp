#include "model/cycle.hpp"

#include "runtime/support/levels.hpp"

#include <bit>
#include <utility>

namespace parareal::model {
namespace {

using enum Points;

/// Plays the `multilevel` schedule through without computing any state: each solve and each message only advances the
/// clock of a rank. Levels are indexed from 0 here, which is the coarse solver's level with a point for each slice.
class RankClocks {
public:
  explicit RankClocks(const Chain& chain)
      : chain_(chain), partition_{0, chain.slices, chain.ranks.size()},
        levels_(levels_over(partition_, chain.multilevel.options)), free_at_(partition_.ranks) {
    for (const LevelLayout& level : levels_) {
      stale_.emplace_back(level.points(), true);
    }
  }

  /// Returns whether there is any level coarser than the one with a point for each slice.
  [[nodiscard]] bool coarsens() const { return levels_.size() > 1; }

  /// Plays the first guess: a sweep of the coarsest level, interpolated down to the finest. Returns the seconds until
  /// all ranks know the result of the convergence test that follows.
  double guess() {
    pass_on(levels_.size() - 1, in_turn);
    for (std::size_t level = levels_.size() - 1; level-- > 0;) {
      interpolate(level);
    }
    return test_convergence(all);
  }
  /// Plays one V-cycle and the convergence test after it. Returns the seconds since the previous test.
  double extra_cycle() {
    cycle(0);
    return test_convergence(c);
  }
  /// Plays the iteration that follows `earlier` completed ones: its fine solves, one V-cycle and the convergence test.
  /// Returns the seconds since the previous test.
  double iteration(std::size_t earlier) {
    const bool fcf = chain_.multilevel.options.relaxation == Relaxation::fcf;
    front_ = earlier * (fcf ? 2 : 1);
    if (fcf) {
      solve_fine();
      pass_on(0, all);
      ++front_;
      for (std::size_t slice = front_; slice < chain_.slices; ++slice) {
        apply_coarse(0, slice, partition_.owner(slice));
      }
    }
    solve_fine();
    if (coarsens()) {
      pass_on(0, all, false);
    }
    pass_on(0, next_to_front);
    ++front_;
    return extra_cycle();
  }

private:
  /// Advances each rank's clock by the fine solves of its slices that are not yet exact.
  void solve_fine() {
    for (std::size_t rank = 0; rank < partition_.ranks; ++rank) {
      const std::size_t end = partition_.end(rank);
      free_at_[rank] += chain_.fine_seconds(rank, end - std::clamp(front_, partition_.begin(rank), end));
    }
  }

  /// Advances the clock of `rank` by one coarse solve from a point of a level, unless that result is still current.
  void apply_coarse(std::size_t level, std::size_t point, std::size_t rank) {
    free_at_[rank] += stale_[level][point] ? chain_.coarse_seconds(rank, 1) : 0;
    stale_[level][point] = false;
  }

  /// Returns the seconds that a state takes between two ranks, taken as those of the slowest hop between them.
  [[nodiscard]] double message_seconds(std::size_t earlier, std::size_t later) const {
    const auto hops = std::span(chain_.ranks).subspan(earlier + 1, later - earlier);
    return std::ranges::max(hops, {}, &Chain::Rank::message).message;
  }

  /// Plays a relaxation sweep, in which the selected `points` of a level are computed from their predecessors, with a
  /// message wherever that crosses ranks. If `stores_values` is false, the results are only looked at, so coarse solves
  /// that start from those points stay current.
  void pass_on(std::size_t level, Points points, bool stores_values = true) {
    const LevelLayout& layout = levels_[level];
    double sent_at = 0;
    for (std::size_t rank = 0; rank < partition_.ranks; ++rank) {
      const double predecessor_sent_at = sent_at;
      layout.each_point(rank, points, front_, [&](std::size_t point) {
        if (point == layout.begin(rank)) {
          free_at_[rank] =
              std::max(free_at_[rank], predecessor_sent_at + message_seconds(layout.owner(point - 1), rank));
        } else {
          apply_coarse(level, point - 1, rank);
        }
        if (point == layout.begin(rank + 1)) {
          sent_at = free_at_[rank];
        } else if (stores_values) {
          stale_[level][point] = true;
        }
      });
    }
  }

  /// Plays the restriction onto `level` from the next finer one. It goes from the last rank to the first, since the
  /// values travel backwards.
  void restrict_to(std::size_t level) {
    const LevelLayout& layout = levels_[level];
    const LevelLayout& finer = levels_[level - 1];
    double sent_at = 0;
    for (std::size_t rank = partition_.ranks; rank-- > 0;) {
      const double successor_sent_at = sent_at;
      if (const auto last = layout.last_of_earlier_step(finer, rank, front_)) {
        apply_coarse(level - 1, *last, rank);
        sent_at = free_at_[rank];
      }
      for (std::size_t point = layout.begin(rank); point < layout.begin(rank + 1); ++point) {
        if (!layout.is_open(point + 1, front_)) {
          continue;
        }
        stale_[level][point] = layout.is_open(point, front_);
        apply_coarse(level, point, rank);
        if (const std::size_t last = (point + 1) * layout.coarsening - 1; finer.owner(last) == rank) {
          apply_coarse(level - 1, last, rank);
        } else {
          free_at_[rank] = std::max(free_at_[rank], successor_sent_at + message_seconds(rank, finer.owner(last)));
        }
      }
    }
  }

  /// Plays the correction of `level` from the next coarser one: the shared points change, and a sweep recomputes the
  /// points between them.
  void interpolate(std::size_t level) {
    const LevelLayout& coarser = levels_[level + 1];
    for (std::size_t point = 0; point < coarser.points(); ++point) {
      if (coarser.is_open(point, front_)) {
        stale_[level][point * coarser.coarsening] = true;
      }
    }
    pass_on(level, f);
  }

  /// Plays a V-cycle from `level` up to the coarsest level and back.
  void cycle(std::size_t level) {
    if (level + 1 == levels_.size()) {
      return pass_on(level, in_turn);
    }
    for (const Points points : {f, c, f}) {
      pass_on(level, points);
    }
    restrict_to(level + 1);
    cycle(level + 1);
    interpolate(level);
  }

  /// Plays the convergence test on the selected `points`, whose result goes up a binomial tree of the ranks and down
  /// again. Returns the seconds since the previous test, and resets all clocks to zero.
  double test_convergence(Points points) {
    if (coarsens()) {
      pass_on(0, points, false);
    }
    apply_coarse(0, chain_.slices - 1, partition_.ranks - 1);
    const double hop = std::ranges::max(chain_.ranks, {}, &Chain::Rank::verdict).verdict;
    const double seconds =
        std::ranges::max(free_at_) + 2 * hop * static_cast<double>(std::bit_width(partition_.ranks - 1));
    std::ranges::fill(free_at_, 0);
    return seconds;
  }

  const Chain& chain_;              ///< The costs of the ranks' solves and messages.
  Partition partition_;             ///< The division of the time slices among the ranks.
  std::vector<LevelLayout> levels_; ///< The levels from fine to coarse; the first has a point for each slice.
  std::vector<double> free_at_;     ///< Each rank's clock: the seconds after the last convergence test when it is idle.
  /// For each level and point, whether its value has changed since the last coarse solve that started from it.
  std::vector<std::vector<bool>> stale_;
  std::size_t front_ = 0; ///< The number of leading slices that are already exact, and need no more work.
};

} // namespace

double multilevel_seconds(const Chain& chain, std::size_t iterations) {
  // If iterations × slices exceeds this, one played iteration stands for several, to keep the prediction quick.
  constexpr std::size_t most_steps = 200'000;
  RankClocks clocks(chain);
  double seconds = clocks.guess();
  seconds += clocks.coarsens() ? chain.multilevel.extra_cycles * clocks.extra_cycle() : 0;
  const std::size_t together = 1 + iterations * chain.slices / most_steps;
  for (std::size_t k = 0; k < iterations; k += together) {
    const std::size_t count = std::min(together, iterations - k);
    seconds += static_cast<double>(count) * clocks.iteration(k + count / 2);
  }
  return seconds;
}

} // namespace parareal::model
