#include "runtime/study/middle_trials.hpp"

#include "runtime/support/median.hpp"

#include <algorithm>

namespace parareal::study {
namespace {

/// The middle rung on one slice, with the estimates of the run's own choice.
struct Trial {
  BlendedSolve solve;
  MiddleRule rule;
  double defect = 0; ///< The distance between the middle rung and the coarse solver.
};

/// Makes the trial from the `calls` of all of a slice's trial steps.
Trial trial_from(Crew& crew, const FirstLook& look, std::span<Call> calls) {
  const Sketch& sketch = look.sketch();
  const StepperFacts stepping = crew.problem().stepping();
  const TrialSteps& steps = look.trials();
  const std::size_t slice = calls[0].slice;
  Trial trial{{.slice = slice, .failed = std::ranges::any_of(calls, &Call::failed)}, {{steps.plain}, {1}}};
  if (trial.solve.failed || stepping.is_adaptive()) {
    trial.solve.state = trial.solve.failed ? sketch.states[slice + 1] : calls[0].state;
  } else {
    std::vector<Vector> results;
    std::ranges::transform(calls, std::back_inserter(results), &Call::state);
    const auto distance = [&](const Vector& a, const Vector& b) { return crew.distance(a, b); };
    trial.rule = choose_middle_rule(stepping, steps, results, distance, trial.solve.state);
  }
  trial.defect = crew.distance(trial.solve.state, sketch.states[slice + 1]);
  if (stepping.is_adaptive()) {
    trial.rule.miss = trial.defect * tolerance_of_rung(steps.plain) / tolerance_of_rung(sketch.rung);
  }
  trial.solve.blend = {trial.rule.steps, trial.rule.weights};
  for (const Call& call : calls) {
    trial.solve.cost += std::ranges::count(trial.rule.steps, call.rung) > 0 ? call.cost : 0;
  }
  return trial;
}

/// Runs the fine solver on the first trial's slice and, if `count` is 2, on the one that adds most to the misses. Those
/// get their true miss, and the others are corrected as the second one is.
void check_misses(Crew& crew, FirstLook& look, const std::vector<Sample>& samples, std::size_t count, Vector& misses,
                  std::span<const Trial> trials) {
  std::size_t weightiest = 0;
  for (std::size_t i = 1; i < trials.size(); ++i) {
    weightiest = weightiest == 0 || samples[i].weight * misses[i] > samples[weightiest].weight * misses[weightiest]
                     ? i
                     : weightiest;
  }
  std::vector<std::size_t> slices;
  if (count > 1 && weightiest > 0) {
    slices.push_back(samples[weightiest].slice);
  }
  if (!look.has_fine_cost()) {
    slices.push_back(0);
  }
  const std::vector<BlendedSolve> solves = look.solve_fine(slices);
  if (!solves.empty() && solves[0].slice > 0 && !solves[0].failed) {
    const double miss = crew.distance(solves[0].state, trials[weightiest].solve.state);
    const double factor = misses[weightiest] > 0 ? miss / misses[weightiest] : 1;
    std::ranges::for_each(misses, [&](double& each) { each *= factor; });
    misses[weightiest] = miss;
  }
  misses[0] = crew.distance(look.first_result(), trials[0].solve.state);
}

} // namespace

double work_of_trials(const Crew& crew, const TrialSteps& trials) {
  return crew.work_of(trials.plain) + work_of(crew, {trials.ladder, {}});
}

MiddleTrials try_middle_rung(Crew& crew, FirstLook& look, const std::vector<Sample>& samples, std::size_t fine_solves) {
  std::vector<std::size_t> rungs = look.trials().ladder;
  rungs.push_back(look.trials().plain);
  std::vector<Call> calls;
  for (const Sample& sample : samples) {
    for (const std::size_t rung : rungs) {
      calls.push_back({sample.slice, rung, look.sketch().states[sample.slice]});
    }
  }
  crew.run(calls);
  std::vector<Trial> trials;
  Vector misses;
  for (std::size_t i = 0; i < samples.size(); ++i) {
    misses.push_back(
        trials.emplace_back(trial_from(crew, look, std::span(calls).subspan(i * rungs.size(), rungs.size())))
            .rule.miss);
  }
  if (fine_solves > 0) {
    check_misses(crew, look, samples, fine_solves, misses, trials);
  }

  MiddleTrials result{.rule = trials.back().rule};
  const auto slices = static_cast<double>(look.window());
  double miss = 0;
  double coarse_cost = 0;
  Vector slacks;
  for (std::size_t i = 0; i < trials.size(); ++i) {
    Trial& trial = trials[i];
    const double share = i == 0 ? 1 / slices : samples[i].weight * (slices - 1) / slices;
    miss += share * misses[i];
    result.defect += share * trial.defect;
    result.fine_error += share * trial.rule.fine_error;
    result.cost_per_coarse += share * trial.solve.cost;
    coarse_cost += share * look.coarse_cost_of(samples[i].slice);
    slacks.push_back(slack_share(trial.rule.miss, trial.defect));
    result.probes.push_back({samples[i].weight, std::move(trial.solve)});
  }
  result.miss_share = result.defect > 0 ? miss / result.defect : 0;
  result.slack = median(slacks);
  result.cost_per_coarse /= std::max(coarse_cost, std::numeric_limits<double>::min());
  return result;
}

} // namespace parareal::study
