#include "runtime/kernel/hierarchy.hpp"
#include "runtime/schedules/schedules.hpp"

#include <cmath>

namespace parareal::schedules {
namespace {

using enum Points;

/// MGRIT's V-cycle, with FCF relaxation.
void cycle(Hierarchy& grids, std::size_t level) {
  Grid& grid = grids[level];
  if (level == grids.coarsest()) {
    return grid.relax(in_turn);
  }
  grid.relax(f);
  grid.relax(c);
  grid.relax(f);
  grids[level + 1].restrict_from(grid);
  cycle(grids, level + 1);
  grid.correct_from(grids[level + 1]);
  grid.relax(f);
}

/// The first guess: G on the coarsest level, filled in by each finer one. A checkpoint's values replace it.
Residuals guess(Hierarchy& grids) {
  grids[grids.coarsest()].relax(in_turn);
  for (std::size_t level = grids.coarsest() - 1; level >= 1; --level) {
    grids[level].correct_from(grids[level + 1]);
    grids[level].relax(f);
  }
  if (grids.coarsest() > 1) {
    grids.return_to_solved();
  }
  return grids.measure_residuals(0, all);
}

/// A cycle that does not halve the gaps has a level on which G is no good.
bool has_failed(const Residuals& residuals, double before) {
  return std::isinf(residuals.gaps) || residuals.gaps > std::max(before / 2, residuals.tolerance);
}

/// Gaps that G has left could add up to an error, which the updates do not show.
bool hides_error(const Residuals& residuals) { return residuals.settled() && residuals.gaps > residuals.tolerance; }

/// Cycles until the guess is safe to give to F: its gaps together are less than the solution's own change.
Residuals start(Hierarchy& grids, WindowContext& window) {
  Residuals residuals = guess(grids);
  for (bool due = window.resumed && grids.coarsest() > 1;
       std::exchange(due, false) || has_failed(residuals, residuals.change) || hides_error(residuals);) {
    const double before = residuals.gaps;
    if (std::isfinite(before)) {
      cycle(grids, 1);
      ++window.level_log.cycles;
      residuals = grids.measure_residuals(0, c);
    }
    if (has_failed(residuals, before)) {
      grids.drop_coarsest(residuals);
      residuals = guess(grids);
      due = window.resumed && grids.coarsest() > 1;
    }
  }
  return residuals;
}

/// Takes the place of Parareal's coarse sweep. That is one cycle, unless a level fails or the run is about to end.
Residuals correct(Hierarchy& grids, WindowContext& window) {
  const double own_gaps = grids.coarsest() > 1 ? grids[1].gaps(all) : 0;
  grids.advance_front(false);
  for (std::optional<double> before;;) {
    cycle(grids, 1);
    ++window.level_log.cycles;
    const Residuals residuals = grids.measure_residuals(own_gaps, c);
    if (has_failed(residuals, before.value_or(residuals.before))) {
      grids.drop_coarsest(residuals);
      grids.return_to_solved();
      before.reset();
    } else if (hides_error(residuals)) {
      before = residuals.gaps;
    } else {
      return residuals;
    }
  }
}

} // namespace

/// Multigrid reduction in time. Level 0 has F's steps, and its C-points are the slice ends.
template <> bool loop<Schedule::multilevel>(Block& block, Channel& channel, WindowContext& window) {
  Hierarchy grids(block, channel, window);
  Residuals residuals = start(grids, window);
  grids.accept(residuals, false);
  for (std::size_t k = 0; k < window.max_iterations && !residuals.settled() && !grids.all_exact(); ++k) {
    if (window.options.relaxation == Relaxation::fcf) {
      block.solve();             // F
      grids.advance_front(true); // C
    }
    block.solve(); // F
    residuals = correct(grids, window);
    grids.accept(residuals, true);
  }
  grids.finish();
  return residuals.settled() || grids.all_exact();
}

} // namespace parareal::schedules
