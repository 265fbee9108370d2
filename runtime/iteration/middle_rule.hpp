// Chooses how the middle rung of a ladder imitates the fine solver with a few calls of the stepper.
#pragma once

#include "parareal/options.hpp"
#include "parareal/problem.hpp"

namespace parareal {

/// The step counts with which a slice tries the stepper, to choose its middle rung.
struct TrialSteps {
  std::vector<std::size_t> ladder; ///< The multiples 1, 2, … of a stable count. An adaptive solver has none.
  /// The rung of a single call that may serve as the middle rung, or 0 if no middle rung can pay. For a stepper it is
  /// the sum of `ladder`, so that one such call costs as much as all of those.
  std::size_t plain = 0;
};

/// Returns the trial steps for a fine solver of `fine_steps` steps that is stable with multiples of `least_steps`.
[[nodiscard]] TrialSteps trial_steps(std::size_t fine_steps, std::size_t least_steps);

/// Returns the most steps with which a coarse solver could still pay, if `width` slices are solved in parallel. One
/// sweep of it and a few fine solves must take clearly less than the sequential run.
[[nodiscard]] std::size_t most_coarse_steps(std::size_t fine_steps, std::size_t width);

/// Lists, in rising order, every step count below `fine_steps` with which a ladder calls the stepper as long as its
/// coarse solver takes `least_steps`.
[[nodiscard]] std::vector<std::size_t> rung_steps(std::size_t fine_steps, std::size_t least_steps);

/// Completes the given costs of a stepper, so that those of a step, of a fine solve and of a coarse solve all agree.
/// `coarse_steps` is 0 if the coarse solver is not the stepper.
[[nodiscard]] Costs stepper_costs(Costs costs, std::size_t fine_steps, std::size_t coarse_steps);

/// Returns the weights with which the results of a stepper of this order, for the counts in `steps`, predict its result
/// for `fine_steps`.
[[nodiscard]] Vector extrapolation_weights(std::size_t order, std::span<const std::size_t> steps,
                                           std::size_t fine_steps);

/// One slice's middle rung H, which is a weighted sum of the stepper's results for a few step counts.
struct MiddleRule {
  std::vector<std::size_t> steps; ///< It is empty until the rule has been chosen.
  Vector weights;                 ///< One for each of the `steps`. They add up to 1.
  std::size_t order = 0;          ///< The order of accuracy that fits the trials best.
  double miss = 0;                ///< An estimate of the distance of H from the fine solver, on this slice.
  double fine_error = 0;          ///< An estimate of the error that the fine solver's own steps cause on this slice.
  /// The factor that gives `fine_error` for another input. It applies to the distance between the results for the last
  /// two of the `steps`, or between H and the fine solver if there is only one.
  double error_per_distance = 0;
};

/// The norm of the difference of two states.
using Distance = std::function<double(const Vector& a, const Vector& b)>;

/// Chooses the rule that promises to come closest to the fine solver, and sets `middle` to what it gives. `results` are
/// the stepper's, from one input, for each of `trials.ladder` and then for `trials.plain`.
///
/// Each candidate extrapolates the results for `trials.ladder` in the step size, and is judged by how well it predicts
/// the last result. If none promises to beat that result itself, the rule is a single call with `trials.plain` steps.
[[nodiscard]] MiddleRule choose_middle_rule(const StepperFacts& stepping, const TrialSteps& trials,
                                            std::span<const Vector> results, const Distance& distance, Vector& middle);

/// Returns the share of its largest update that a stage may leave on a slice, where H is expected to `miss` F by so
/// much, and is at the distance `defect` from G. A stage need not converge further than H is accurate.
[[nodiscard]] double slack_share(double miss, double defect);

/// Adds `weight` × (`result` − `base`) to `sum`. If `sum` starts as `base`, then a weighted sum of results that is
/// built in this way keeps every number that they agree on exactly.
void add_weighted(double weight, const Vector& result, const Vector& base, Vector& sum);

} // namespace parareal
