#include "runtime/kernel/hierarchy.hpp"
#include "runtime/schedules/schedules.hpp"

#include <cmath>

namespace parareal::schedules {
namespace {

using enum Points;

/// Runs one V-cycle of multigrid reduction in time (MGRIT) from this level down to the coarsest, with FCF relaxation.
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

/// Makes the first guess: the coarse solver sweeps the coarsest level, and each finer level fills in the points
/// between. Inputs from a checkpoint then replace the guess, if there are levels above 1.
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

/// Whether a cycle shows that the coarse solver is no good on some level: the solver failed, or the sum of the gaps is
/// above both the tolerance and half of its value `before`.
bool has_failed(const Residuals& residuals, double before) {
  return std::isinf(residuals.gaps) || residuals.gaps > std::max(before / 2, residuals.goal());
}

/// Whether the updates have converged but the gaps have not. The gaps could then add up to an error that the updates do
/// not show.
bool hides_error(const Residuals& residuals) { return residuals.settled() && residuals.gaps > residuals.goal(); }

/// Makes the first guess, and cycles until it is safe to give to the fine solver: until the sum of its gaps is at most
/// half of the solution's own change. It drops any level that fails.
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

/// Corrects the slices' inputs after the fine solves, in place of Parareal's coarse sweep. This takes one cycle, unless
/// a level fails, or the run is about to end and the gaps are still too large.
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

/// Multigrid reduction in time. Level 0 has the fine solver's steps, and its C-points are the slice ends, so a fine
/// solve is an F-relaxation on level 0.
template <> bool loop<Schedule::multilevel>(Block& block, Channel& channel, WindowContext& window) {
  // A ladder's middle rung costs less than a cycle, so a second solve with it always pays.
  const bool solves_twice = window.options.relaxation == Relaxation::fcf || window.stage > 0;
  Hierarchy grids(block, channel, window);
  // A ladder's later stages have their inputs already, and begin by taking in the new fine solves.
  Residuals residuals = window.stage > 1 ? correct(grids, window) : start(grids, window);
  grids.accept(residuals, false);
  for (std::size_t k = window.iterations_done; k < window.max_iterations && !residuals.settled() && !grids.all_exact();
       ++k) {
    if (solves_twice) {
      block.solve();             // F-relaxation
      grids.advance_front(true); // C-relaxation
    }
    block.solve(); // F-relaxation
    residuals = correct(grids, window);
    grids.accept(residuals, true);
  }
  grids.finish();
  return residuals.settled() || grids.all_exact();
}

} // namespace parareal::schedules
