#include "runtime/support/levels.hpp"

namespace parareal {
namespace {

/// Whether another level would save time: whether relaxing on this level and sweeping the next takes fewer coarse
/// solves in a row than sweeping this level does.
bool pays_to_coarsen(const LevelLayout& layout) {
  const std::size_t points = layout.points();
  const std::size_t per_rank = (points + layout.partition.ranks - 1) / layout.partition.ranks;
  return 3 * (per_rank + layout.coarsening) - 5 + points / layout.coarsening < points;
}

} // namespace

std::vector<LevelLayout> levels_over(const Partition& partition, const Options& options) {
  std::vector<LevelLayout> levels{{partition, options.coarsening}};
  while (levels.back().points() > options.coarsening &&
         (options.levels == 0 ? pays_to_coarsen(levels.back()) : levels.size() + 1 < options.levels)) {
    levels.push_back(
        {partition, options.coarsening, {levels.size() + 1, levels.back().level.stride * options.coarsening}});
  }
  return levels;
}

std::set<std::size_t> strides_of(std::size_t begin, std::size_t end, std::size_t ranks, std::size_t slices,
                                 const Options& options) {
  std::set<std::size_t> strides;
  const std::size_t window = options.window == 0 ? slices : std::min(slices, options.window);
  for (const std::size_t count : {window, slices % window}) {
    if (count == 0 || !rules_of(options.schedule).has_levels()) {
      continue;
    }
    for (const LevelLayout& layout : levels_over({0, count, std::min(ranks, count)}, options)) {
      if (layout.level.number > 1 && layout.begin(begin) < std::min(layout.begin(end), layout.points() - 1)) {
        strides.insert(layout.level.stride);
      }
    }
  }
  return strides;
}

} // namespace parareal
