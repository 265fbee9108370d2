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
Survey guess(Hierarchy& grids) {
  grids[grids.coarsest()].relax(in_turn);
  for (std::size_t level = grids.coarsest() - 1; level >= 1; --level) {
    grids[level].correct_from(grids[level + 1]);
    grids[level].relax(f);
  }
  if (grids.coarsest() > 1) {
    grids.return_to_solved();
  }
  return grids.survey(0, all);
}

/// A cycle that does not halve the gaps has a level on which G is no good.
bool has_failed(const Survey& survey, double before) {
  return std::isinf(survey.gaps) || survey.gaps > std::max(before / 2, survey.tolerance);
}

/// Gaps that G has left could add up to an error, which the updates do not show.
bool hides_error(const Survey& survey) { return survey.settled() && survey.gaps > survey.tolerance; }

/// Cycles until the guess is safe to give to F: its gaps together are less than the solution's own change.
Survey start(Hierarchy& grids, Block& block) {
  Survey survey = guess(grids);
  for (bool due = block.resumed && grids.coarsest() > 1;
       std::exchange(due, false) || has_failed(survey, survey.change) || hides_error(survey);) {
    const double before = survey.gaps;
    if (std::isfinite(before)) {
      cycle(grids, 1);
      ++block.cycles.count;
      survey = grids.survey(0, c);
    }
    if (has_failed(survey, before)) {
      grids.drop_coarsest(survey);
      survey = guess(grids);
      due = block.resumed && grids.coarsest() > 1;
    }
  }
  return survey;
}

/// Takes the place of Parareal's coarse sweep. That is one cycle, unless a level fails or the run is about to end.
Survey correct(Hierarchy& grids, Block& block) {
  const double own_gaps = grids.coarsest() > 1 ? grids[1].gaps(all) : 0;
  grids.advance_front(false);
  for (std::optional<double> before;;) {
    cycle(grids, 1);
    ++block.cycles.count;
    const Survey survey = grids.survey(own_gaps, c);
    if (has_failed(survey, before.value_or(survey.before))) {
      grids.drop_coarsest(survey);
      grids.return_to_solved();
      before.reset();
    } else if (hides_error(survey)) {
      before = survey.gaps;
    } else {
      return survey;
    }
  }
}

} // namespace

/// Multigrid reduction in time. Level 0 has F's steps, and its C-points are the slice ends.
template <> bool loop<Schedule::multilevel>(Block& block, Channel& channel, std::size_t max_iterations) {
  Hierarchy grids(block, channel);
  Survey survey = start(grids, block);
  grids.accept(survey, false);
  for (std::size_t k = 0; k < max_iterations && !survey.settled() && !grids.all_exact(); ++k) {
    if (block.worker().options().relaxation == Relaxation::fcf) {
      block.solve();             // F
      grids.advance_front(true); // C
    }
    block.solve(); // F
    survey = correct(grids, block);
    grids.accept(survey, true);
  }
  grids.finish();
  return survey.settled() || grids.all_exact();
}

} // namespace parareal::schedules
