#include "runtime/iteration/middle_rule.hpp"

#include <algorithm>
#include <cmath>

namespace parareal {
namespace {

constexpr std::size_t most_calls = 4;    ///< The most calls that the middle rung combines.
constexpr std::size_t highest_order = 8; ///< The highest order that is tried if the user gives none.
/// The middle rung may cost at most this share of the fine solver.
constexpr double most_cost_share = 0.25;
/// The middle rung's first call has about this share of the fine solver's steps, unless stability needs more.
constexpr double first_call_share = 0.01;

/// A guess at how the stepper's error depends on its step size h: as a sum of terms in h^order, h^(order + stride), and
/// so on. The stride is 2 for symmetric methods, such as the trapezoidal rule.
struct Expansion {
  std::size_t order = 1;
  std::size_t stride = 1;
  std::span<const std::size_t> steps; ///< The step counts whose results are combined.

  /// The value of a term for a step count, which may be infinite. The term 0 is the constant 1.
  [[nodiscard]] double term(std::size_t number, double count) const {
    const double step_size = static_cast<double>(steps[0]) / count;
    return number == 0 ? 1 : std::pow(step_size, static_cast<double>(order + (number - 1) * stride));
  }

  /// The weights with which the results for `steps` predict the result for `count` steps. They make the first terms
  /// exact. The equations form a generalised Vandermonde matrix, which needs no pivoting.
  [[nodiscard]] Vector weights_for(double count) const {
    const std::size_t size = steps.size();
    std::vector<Vector> rows(size);
    for (std::size_t i = 0; i < size; ++i) {
      for (const std::size_t each : steps) {
        rows[i].push_back(term(i, static_cast<double>(each)));
      }
      rows[i].push_back(term(i, count));
    }
    for (std::size_t pivot = 0; pivot < size; ++pivot) {
      for (std::size_t i = 0; i < size; ++i) {
        const double factor = i == pivot ? 0 : rows[i][pivot] / rows[pivot][pivot];
        std::ranges::transform(rows[i], rows[pivot], rows[i].begin(),
                               [=](double a, double b) { return a - factor * b; });
      }
    }
    Vector weights;
    for (std::size_t i = 0; i < size; ++i) {
      weights.push_back(rows[i][size] / rows[i][i]);
    }
    return weights;
  }

  /// How much of the first term that the weights do not make exact is left in the prediction for `count` steps.
  [[nodiscard]] double remainder_for(double count) const {
    const Vector weights = weights_for(count);
    double left = -term(steps.size(), count);
    for (std::size_t i = 0; i < steps.size(); ++i) {
      left += weights[i] * term(steps.size(), static_cast<double>(steps[i]));
    }
    return std::abs(left);
  }
};

/// Lists the expansions to try. Some leave out the first call, which is the nearest to being unstable.
std::vector<Expansion> candidates(std::size_t given_order, std::span<const std::size_t> steps) {
  std::vector<Expansion> all;
  for (std::size_t order = std::max<std::size_t>(given_order, 1);
       order <= (given_order > 0 ? given_order : highest_order); ++order) {
    for (std::size_t skipped = 0; skipped <= (steps.size() > 2 ? 1 : 0); ++skipped) {
      for (std::size_t stride = 1; stride <= (order % 2 == 0 && steps.size() - skipped > 2 ? 2 : 1); ++stride) {
        all.push_back({order, stride, steps.subspan(skipped)});
      }
    }
  }
  return all;
}

/// Sets `sum` to the weighted sum of as many of the last `results` as there are weights.
void combine(const Vector& weights, std::span<const Vector> results, Vector& sum) {
  results = results.last(weights.size());
  sum = results[0];
  for (std::size_t i = 1; i < results.size(); ++i) {
    add_weighted(weights[i], results[i], results[0], sum);
  }
}

} // namespace

double slack_share(double miss, double defect) {
  constexpr double misses_of_slack = 3; // A stage converges until its updates are this many times the miss.
  constexpr double most_slack = 0.03;   // It always cuts its largest update to this share, however poor H is.
  return defect > 0 ? std::min(misses_of_slack * miss / defect, most_slack) : 0;
}

void add_weighted(double weight, const Vector& result, const Vector& base, Vector& sum) {
  for (std::size_t i = 0; i < sum.size(); ++i) {
    sum[i] += weight * (result[i] - base[i]);
  }
}

TrialSteps trial_steps(std::size_t fine_steps, std::size_t least_steps) {
  const auto fine = static_cast<double>(fine_steps);
  const std::size_t first =
      least_steps * std::max<std::size_t>(1, static_cast<std::size_t>(first_call_share * fine) / least_steps);
  TrialSteps trials;
  for (std::size_t count = first;
       trials.ladder.size() < most_calls && static_cast<double>(trials.plain + count) <= most_cost_share * fine;
       count += first) {
    trials.ladder.push_back(count);
    trials.plain += count;
  }
  return trials.ladder.size() < 2 ? TrialSteps{} : trials;
}

std::size_t most_coarse_steps(std::size_t fine_steps, std::size_t width) {
  return static_cast<std::size_t>(0.4 * static_cast<double>(fine_steps) * (1 - 1 / static_cast<double>(width)));
}

std::vector<std::size_t> rung_steps(std::size_t fine_steps, std::size_t least_steps) {
  auto [counts, plain] = trial_steps(fine_steps, least_steps);
  if (counts.empty() || counts[0] != least_steps) {
    counts.insert(counts.begin(), least_steps);
  }
  if (plain > 0) {
    counts.push_back(plain);
  }
  return counts;
}

Costs stepper_costs(Costs costs, std::size_t fine_steps, std::size_t coarse_steps) {
  const auto steps = static_cast<double>(fine_steps);
  costs.step = costs.step > 0 ? costs.step : costs.fine / steps;
  costs.fine = costs.step * steps;
  if (!costs.rungs.empty()) {
    costs.rungs[fine_steps] = costs.fine;
  }
  if (costs.coarse == 0 && coarse_steps > 0) {
    costs.coarse = costs.of_steps(coarse_steps);
  }
  return costs;
}

Vector extrapolation_weights(std::size_t order, std::span<const std::size_t> steps, std::size_t fine_steps) {
  return Expansion{order, 1, steps}.weights_for(static_cast<double>(fine_steps));
}

MiddleRule choose_middle_rule(const StepperFacts& stepping, const TrialSteps& trials, std::span<const Vector> results,
                              const Distance& distance, Vector& middle) {
  const auto fine = static_cast<double>(stepping.steps);
  const auto plain = static_cast<double>(trials.plain);
  const Vector& plain_result = results.back();
  results = results.first(trials.ladder.size());
  Expansion best;
  double miss = HUGE_VAL;
  for (const Expansion& each : candidates(stepping.order, trials.ladder)) {
    combine(each.weights_for(plain), results, middle);
    const double its_miss = distance(middle, plain_result) * each.remainder_for(fine) / each.remainder_for(plain);
    if (best.steps.empty() || its_miss < miss) {
      best = each;
      miss = its_miss;
    }
  }
  // The two finest results give the size of the leading term, and with it the errors of the plain call and of F.
  const auto error_per_distance = [&](double fewer, double more) {
    return best.term(1, fine) / (best.term(1, fewer) - best.term(1, more));
  };
  const auto most = static_cast<double>(trials.ladder.back());
  const double fine_error = distance(results.back(), plain_result) * error_per_distance(most, plain);
  if (const double plain_miss = fine_error / error_per_distance(plain, fine); !(miss < plain_miss)) {
    middle = plain_result;
    // No expansion fits, so F's error may fall much faster than the order says. It must rather be underestimated.
    const double caution = plain / fine;
    return {
        {trials.plain}, {1}, best.order, plain_miss, caution * fine_error, caution * error_per_distance(plain, fine)};
  }
  MiddleRule rule{{best.steps.begin(), best.steps.end()},
                  best.weights_for(fine),
                  best.order,
                  miss,
                  fine_error,
                  error_per_distance(static_cast<double>(best.steps[best.steps.size() - 2]), most)};
  combine(rule.weights, results, middle);
  return rule;
}

} // namespace parareal
