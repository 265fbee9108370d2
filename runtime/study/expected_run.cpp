#include "runtime/study/expected_run.hpp"

#include <algorithm>

namespace parareal::study {

void describe_solvers(const Crew& crew, const FirstLook& look, const std::optional<MiddleTrials>& middle,
                      Assessment& assessment) {
  const StepperFacts stepping = crew.problem().stepping();
  const Sketch& sketch = look.sketch();
  const std::size_t slices = assessment.slices = crew.times().size() - 1;
  assessment.fine_cost = look.fine_cost();
  for (std::size_t i = 0; i < slices && sketch.slices() > 0; ++i) {
    assessment.coarse_cost += look.coarse_cost_of(i) / static_cast<double>(slices);
  }
  assessment.middle_cost = middle ? middle->cost_per_coarse * assessment.coarse_cost : 0;

  LadderReport& ladder = assessment.ladder;
  ladder.notes.insert(ladder.notes.begin(), look.notes().begin(), look.notes().end());
  ladder.fine_steps = stepping.steps;
  ladder.fine_tolerance = stepping.tolerance.value_or(0);
  ladder.window = stepping.has_rungs() ? look.window() : 0;
  if (stepping.is_adaptive()) {
    ladder.coarse_tolerance = sketch.rung == own_coarse ? 0 : tolerance_of_rung(sketch.rung);
    ladder.middle_tolerance = middle ? tolerance_of_rung(look.trials().plain) : 0;
    return;
  }
  ladder.coarse_steps = sketch.rung;
  if (middle) {
    ladder.middle_steps = middle->rule.steps;
    ladder.middle_weights = middle->rule.weights;
    ladder.order = middle->rule.order;
  }
}

void expect_log(const Crew& crew, const FirstLook& look, const Convergence& convergence, bool keeps_times, bool carries,
                Assessment& assessment) {
  const StepperFacts stepping = crew.problem().stepping();
  const bool has_middle = convergence.miss_share.has_value();
  const std::size_t slices = assessment.slices;
  RunLog& log = assessment.log;
  // An adaptive solver's run moves its slices until they cost the same, for which it makes one more sweep.
  const bool is_even = stepping.is_adaptive() && !keeps_times;
  log.setup_seconds = look.search_seconds() + (is_even ? assessment.coarse_cost * static_cast<double>(slices) : 0);
  log.polls = crew.problem().polls() && !stepping.has_rungs();
  for (std::size_t i = 0; i < slices; ++i) {
    const double fine = is_even ? assessment.fine_cost : look.fine_cost_of(i);
    const double coarse = is_even ? assessment.coarse_cost : look.coarse_cost_of(i);
    SliceLog& slice = log.slices.emplace_back(SliceLog{{fine}, {}, coarse, coarse});
    if (has_middle) { // A stepper's first solve with its middle rung includes a trial that costs as much again.
      const double middle = assessment.middle_cost * fine / assessment.fine_cost;
      slice.middle_seconds = {(stepping.is_adaptive() ? 1 : 2) * middle, middle};
    }
  }
  for (std::size_t first = 0; first < slices; first += look.window()) {
    const std::size_t count = std::min(look.window(), slices - first);
    log.windows.push_back({.slices = count, .passes = {{.carried = carries}}});
    fill_window(std::span(log.slices).subspan(first, count), stages_of(convergence, count), convergence);
  }
  for (const StageLog& stage : has_middle ? log.slices[look.window() - 1].stages : std::vector<StageLog>{}) {
    assessment.ladder.middle_rounds += stage.updates.size();
  }
}

} // namespace parareal::study
