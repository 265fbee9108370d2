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

/// Returns the factor by which F − H responds if its own value is added to the input, or nothing if a solver fails.
/// `fine` is the fine solver's result on the trial's slice.
std::optional<double> upper_response(Crew& crew, const Sketch& sketch, const BlendedSolve& middle, const Vector& fine) {
  const Vector miss = difference(fine, middle.state);
  const Vector input = disturbed(crew, sketch.states[middle.slice], miss);
  std::array solves{BlendedSolve{middle.slice, {}, input}, BlendedSolve{middle.slice, middle.blend, input}};
  solve_all(crew, solves);
  const double size = crew.distance(input, sketch.states[middle.slice]);
  if (solves[0].failed || solves[1].failed) {
    return std::nullopt;
  }
  Vector& expected = solves[1].state; // It becomes the fine solver's result if the miss had not changed.
  std::ranges::transform(expected, miss, expected.begin(), std::plus{});
  return size > 0 ? crew.distance(solves[0].state, expected) / size : 0;
}

/// Corrects the estimated `misses` by the true one on the sample that adds most to them. Returns the response of F − H
/// for each unit of the miss, which a second fine solve shows there.
std::optional<double> check_misses(Crew& crew, FirstLook& look, const std::vector<Sample>& samples, Vector& misses,
                                   std::span<const Trial> trials) {
  std::size_t chosen = 1;
  for (std::size_t i = 2; i < trials.size(); ++i) {
    chosen = samples[i].weight * misses[i] > samples[chosen].weight * misses[chosen] ? i : chosen;
  }
  const BlendedSolve& middle = trials[chosen].solve;
  const BlendedSolve fine = look.solve_fine({middle.slice})[0];
  if (fine.failed || middle.failed) {
    return std::nullopt;
  }
  const double miss = crew.distance(fine.state, middle.state);
  const double factor = misses[chosen] > 0 ? miss / misses[chosen] : 1;
  std::ranges::for_each(misses, [&](double& each) { each *= factor; });
  misses[chosen] = miss;
  const std::optional<double> response = upper_response(crew, look.sketch(), middle, fine.state);
  return response && miss > 0 ? *response / miss : response;
}

} // namespace

double work_of_trials(const Crew& crew, const TrialSteps& trials) {
  return crew.work_of(trials.plain) + work_of(crew, {trials.ladder, {}});
}

double work_of_check(const Crew& crew, const TrialSteps& trials) { return 2 + work_of(crew, {trials.ladder, {}}); }

MiddleTrials try_middle_rung(Crew& crew, FirstLook& look, const std::vector<Sample>& samples, bool checks) {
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
  const std::optional<double> response_per_miss =
      checks ? check_misses(crew, look, samples, misses, trials) : std::nullopt;
  if (look.has_first_result() && !crew.problem().stepping().is_adaptive()) {
    misses[0] = crew.distance(look.first_result(), trials[0].solve.state);
  }

  MiddleTrials result{.rule = trials.back().rule};
  const auto slices = static_cast<double>(look.window());
  double miss = 0;
  double later_miss = 0; // The first slice is never solved again, so it has no part in the response.
  double coarse_cost = 0;
  Vector slacks;
  for (std::size_t i = 0; i < trials.size(); ++i) {
    Trial& trial = trials[i];
    const double share = i == 0 ? 1 / slices : samples[i].weight * (slices - 1) / slices;
    miss += share * misses[i];
    later_miss += samples[i].weight * misses[i];
    result.defect += share * trial.defect;
    result.fine_error += share * trial.rule.fine_error;
    result.cost_per_coarse += share * trial.solve.cost;
    coarse_cost += share * look.coarse_cost_of(samples[i].slice);
    slacks.push_back(slack_share(trial.rule.miss, trial.defect));
    result.probes.push_back({samples[i].weight, std::move(trial.solve)});
  }
  result.miss_share = result.defect > 0 ? miss / result.defect : 0;
  result.upper_feed = response_per_miss ? std::optional(*response_per_miss * later_miss) : std::nullopt;
  result.slack = median(slacks);
  result.cost_per_coarse /= std::max(coarse_cost, std::numeric_limits<double>::min());
  return result;
}

} // namespace parareal::study
