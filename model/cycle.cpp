#include "model/cycle.hpp"

#include "runtime/support/levels.hpp"

#include <bit>
#include <utility>

namespace parareal::model {
namespace {

using enum Points;

class Clocks {
public:
  explicit Clocks(const Chain& chain)
      : chain_(chain), partition_{0, chain.slices, chain.ranks.size()},
        levels_(levels_over(partition_, chain.multilevel.options)), free_at_(partition_.ranks) {
    for (const LevelLayout& level : levels_) {
      stale_.emplace_back(level.points(), true);
    }
  }

  [[nodiscard]] bool coarsens() const { return levels_.size() > 1; }

  /// These three return the seconds from one verdict to the next.
  double guess() {
    pass_on(levels_.size() - 1, in_turn);
    for (std::size_t level = levels_.size() - 1; level-- > 0;) {
      interpolate(level);
    }
    return survey(all);
  }
  double extra_cycle() {
    cycle(0);
    return survey(c);
  }
  double iteration(std::size_t earlier) {
    const bool fcf = chain_.multilevel.options.relaxation == Relaxation::fcf;
    front_ = earlier * (fcf ? 2 : 1);
    if (fcf) {
      solve();
      pass_on(0, all);
      ++front_;
      for (std::size_t slice = front_; slice < chain_.slices; ++slice) {
        apply_coarse(0, slice, partition_.owner(slice));
      }
    }
    solve();
    if (coarsens()) {
      pass_on(0, all, false);
    }
    pass_on(0, next_to_front);
    ++front_;
    return extra_cycle();
  }

private:
  void solve() {
    for (std::size_t rank = 0; rank < partition_.ranks; ++rank) {
      const std::size_t end = partition_.end(rank);
      free_at_[rank] += chain_.fine_seconds(rank, end - std::clamp(front_, partition_.begin(rank), end));
    }
  }

  void apply_coarse(std::size_t level, std::size_t point, std::size_t rank) {
    free_at_[rank] += stale_[level][point] ? chain_.coarse_seconds(rank, 1) : 0;
    stale_[level][point] = false;
  }

  /// That of the slowest hop between the two.
  [[nodiscard]] double message(std::size_t earlier, std::size_t later) const {
    const auto hops = std::span(chain_.ranks).subspan(earlier + 1, later - earlier);
    return std::ranges::max(hops, {}, &Chain::Rank::message).message;
  }

  void pass_on(std::size_t level, Points points, bool sets = true) {
    const LevelLayout& layout = levels_[level];
    double sent_at = 0;
    for (std::size_t rank = 0; rank < partition_.ranks; ++rank) {
      const double predecessor_sent_at = sent_at;
      layout.each_point(rank, points, front_, [&](std::size_t point) {
        if (point == layout.begin(rank)) {
          free_at_[rank] = std::max(free_at_[rank], predecessor_sent_at + message(layout.owner(point - 1), rank));
        } else {
          apply_coarse(level, point - 1, rank);
        }
        if (point == layout.begin(rank + 1)) {
          sent_at = free_at_[rank];
        } else if (sets) {
          stale_[level][point] = true;
        }
      });
    }
  }

  /// From the last rank to the first, since the values travel backwards.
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
          free_at_[rank] = std::max(free_at_[rank], successor_sent_at + message(rank, finer.owner(last)));
        }
      }
    }
  }

  void interpolate(std::size_t level) {
    const LevelLayout& coarser = levels_[level + 1];
    for (std::size_t point = 0; point < coarser.points(); ++point) {
      if (coarser.is_open(point, front_)) {
        stale_[level][point * coarser.coarsening] = true;
      }
    }
    pass_on(level, f);
  }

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

  /// The verdict goes up a binomial tree and down again.
  double survey(Points points) {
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

  const Chain& chain_;
  Partition partition_;
  std::vector<LevelLayout> levels_; ///< from level 1
  std::vector<double> free_at_;
  std::vector<std::vector<bool>> stale_;
  std::size_t front_ = 0;
};

} // namespace

double multilevel_seconds(const Chain& chain, std::size_t iterations) {
  constexpr std::size_t most_steps = 200'000; // past this, one iteration stands for several
  Clocks clocks(chain);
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
