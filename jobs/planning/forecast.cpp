#include "jobs/planning/forecast.hpp"

#include "model/convergence.hpp"
#include "numerics/schemes/coarse_steps.hpp"
#include "runtime/iteration/middle_rule.hpp"
#include "runtime/support/tolerance.hpp"

#include <numbers>

namespace parareal {
namespace {

using Spectrum = std::vector<std::complex<double>>;

/// Samples the rates of a problem's modes, times the slice `length`. Diffusion has its rates on the real axis. With
/// transport they lie on an ellipse, as those of waves on a grid do.
Spectrum spectrum_of(const Dynamics& dynamics, std::size_t unknowns, double length) {
  Spectrum spectrum = dynamics.sampled_rates;
  std::ranges::for_each(spectrum, [&](auto& rate) { rate *= length; });
  if (!spectrum.empty()) {
    return spectrum;
  }
  const auto finite = [](double exponent) { return exponent > 0 ? std::min(exponent, 1e12) : 0; };
  const double stiffest = finite(dynamics.fastest_decay ? length * *dynamics.fastest_decay : tuning::assumed_stiffness);
  const double turning = finite(length * dynamics.fastest_turning);
  // No wave is longer than the domain, which has at most as many cells as there are unknowns.
  const double longest = 1 / static_cast<double>(unknowns);
  for (int place = 0; place < 2 || std::abs(spectrum.back()) > tuning::slowest_sampled_mode; ++place) {
    const double wave = std::pow(tuning::wave_ratio, place);
    if (turning > 0 && place > 2 && wave < longest) {
      break;
    }
    const double angle = std::numbers::pi * wave;
    spectrum.emplace_back(stiffest * std::pow(std::sin(angle / 2), 2), turning * std::sin(angle));
  }
  if (const double least = length * dynamics.slowest_decay; least < -tuning::least_growth) {
    spectrum.emplace_back(least);
  }
  return spectrum;
}

/// Returns the tolerance as a share of how much the solution is expected to change.
double relative_tolerance_of(const Equations& equations, const Options& options) {
  const auto [least, most] = std::ranges::minmax(equations.initial);
  double size = std::max(-least, most);
  double change = size;
  if (const auto& range = equations.range; range && std::isfinite(range->most - range->least)) {
    size = std::max(-range->least, range->most);
    change = range->most - range->least;
  }
  size = size > 0 ? size : 1;
  change = change > 0 ? change : size;
  return ToleranceRule(options).at(size, change) / change;
}

/// Returns the seconds that noise adds to an iteration in which all ranks wait for the slowest.
double wait_for_slowest(const Plan& plan) {
  const Perturbation& noise = plan.options.perturbation;
  const double largest_draw = tuning::largest_draw_share * std::sqrt(2 * std::log(plan.time_ranks()));
  const double jitter = plan.options.costs.of_batch(plan.slices_per_rank()) * std::expm1(noise.jitter * largest_draw);
  const double stalls = noise.stall_seconds * (1 - std::pow(1 - noise.stall_probability, plan.time_ranks()));
  return (jitter + stalls) * tuning::charged_wait_share;
}

/// Returns the largest error that the fine solver's own steps cause in any of these modes over one slice.
double fine_error_of(const Stepping& fine, const Spectrum& spectrum) {
  double largest = 0;
  for (const std::complex<double> z : spectrum) {
    largest = std::max(largest, std::abs(fine.factor(z) - std::exp(-z)));
  }
  return largest;
}

} // namespace

void add_ladder(model::Chain& chain, std::size_t fine_steps, std::size_t coarse_steps, std::size_t middle_rounds) {
  const Costs& costs = chain.costs = stepper_costs(chain.costs, fine_steps, coarse_steps);
  const TrialSteps trials = trial_steps(fine_steps, coarse_steps);
  chain.ladder = {.steps_sequentially = coarse_steps > most_coarse_steps(fine_steps, chain.ranks.size())};
  if (middle_rounds > 0 && !trials.ladder.empty() && !chain.ladder.steps_sequentially) {
    chain.ladder = {.rounds = middle_rounds, .trial = costs.of_steps(trials.plain)};
    for (const std::size_t steps : trials.ladder) {
      chain.ladder.middle += costs.of_steps(steps);
    }
  }
}

Forecaster::Forecaster(const Equations& equations, const Plan& plan, const Network& network)
    : equations_(equations), network_(network), dynamics_(equations.dynamics(plan.discretisation())),
      spectrum_(spectrum_of(dynamics_, equations.initial.size(), plan.slice_length())),
      relative_tolerance_(relative_tolerance_of(equations, plan.options)) {
  if (dynamics_.reducible && plan.space_ranks == 1) {
    const double modes = std::max(tuning::fewest_modes, -tuning::modes_per_digit * std::log10(relative_tolerance_)) *
                         (1 + tuning::modes_per_signal * static_cast<double>(dynamics_.load_signals)) *
                         (dynamics_.keeps_stiff_modes ? tuning::modes_for_stiff_part : 1);
    likely_modes_ = std::min(equations.initial.size(), static_cast<std::size_t>(modes));
  }
}

bool Forecaster::diffusive() const {
  return std::ranges::all_of(spectrum_, [](std::complex<double> z) { return z.imag() == 0 && z.real() >= 0; });
}

std::size_t Forecaster::iterations_with(const Plan& plan, const Factor& coarse) const {
  std::vector<model::Mode> modes;
  for (const std::complex<double> z : spectrum_) {
    modes.push_back({plan.fine.factor(z), coarse(z)});
  }
  const double margin = dynamics_.sampled_rates.empty() ? 1 : tuning::sampled_rates_margin;
  const double tolerance =
      std::max(relative_tolerance_, plan.options.error_share * fine_error_of(plan.fine, spectrum_));
  return model::iterations_for(modes, plan.slices_at_once(), tolerance / margin, dynamics_.driven);
}

Forecast Forecaster::rounds_of(const Plan& plan) const {
  if (!plan.parallel() || plan.builds_basis()) {
    return {.iterations = 1};
  }
  const CoarseSteps coarse(plan.discretisation());
  const std::size_t plain = iterations_with(plan, [&](std::complex<double> z) { return coarse.factor(z); });
  const bool saves = (plan.options.accelerate || plan.has_ladder()) && plain >= tuning::fewest_iterations_to_accelerate;
  const std::size_t with_coarse = plain - (saves ? plain / tuning::acceleration_divisor : 0);
  const TrialSteps trials = plan.has_ladder() ? trial_steps(plan.fine.steps, plan.coarse.steps) : TrialSteps{};
  if (trials.ladder.empty()) {
    return {.iterations = with_coarse};
  }
  // The fine solver runs as often as it would with the middle rung as its coarse solver. The middle rung does the
  // coarse solver's converging, and runs once more after each fine solve.
  const Scheme& scheme = plan.fine.scheme;
  const Vector weights =
      extrapolation_weights(static_cast<std::size_t>(scheme.order()), trials.ladder, plan.fine.steps);
  const auto extrapolated = [&](std::complex<double> z) {
    std::complex<double> sum;
    for (std::size_t i = 0; i < weights.size(); ++i) {
      sum += weights[i] * Stepping{scheme, trials.ladder[i]}.factor(z);
    }
    return sum;
  };
  const auto in_one_call = [&](std::complex<double> z) { return Stepping{scheme, trials.plain}.factor(z); };
  std::size_t iterations = std::min(iterations_with(plan, extrapolated), iterations_with(plan, in_one_call));
  if (dynamics_.driven && iterations > 2) { // Unlike a coarse solver, the middle rung follows the loads within a slice.
    --iterations;
  }
  return {.iterations = iterations, .middle_rounds = with_coarse + iterations};
}

void Forecaster::assume_costs(PricedPlan& run) const {
  Plan& plan = run.plan;
  const Traits& traits = equations_.traits;
  const auto seconds = [&](double bytes) {
    return (traits.assembles_each_step()
                ? tuning::assembled_seconds_per_unknown * static_cast<double>(equations_.initial.size())
                : tuning::least_solve_seconds + bytes / tuning::bytes_per_second) /
           plan.space_ranks;
  };
  const auto bytes_for = [&](std::size_t states) {
    return fine_solve_bytes(equations_, plan, states, dynamics_.fastest_decay.value_or(0));
  };
  const Vector batch = batch_costs(plan, traits.symmetric && plan.space_ranks == 1, [&](std::size_t states) {
    return plan.fine.solves() * seconds(bytes_for(1)) * bytes_for(states) / bytes_for(1);
  });
  plan.options.costs = {batch[0], 0, batch};
  run.prices = {seconds(solve_bytes(equations_, plan)) * (traits.constant_matrices ? 1 : tuning::coarse_stage_factor)};
}

Forecast Forecaster::forecast(PricedPlan run, std::size_t modes) const {
  Plan& plan = run.plan;
  if (plan.options.costs.fine == 0) {
    assume_costs(run);
  }
  charge(plan, run.prices, work_of(equations_, plan, {modes, true}));
  const auto bytes = static_cast<double>(plan.part_of(std::max(plan.options.payload, equations_.state_bytes())));
  model::Chain chain{plan.slices_at_once(),
                     plan.options.costs,
                     std::vector<model::Chain::Rank>(static_cast<std::size_t>(plan.time_ranks()),
                                                     {1, network_.latency + bytes / network_.bandwidth}),
                     {plan.options}};
  for (const auto& [rank, factor] : plan.options.perturbation.slow_ranks) {
    chain.ranks.at(static_cast<std::size_t>(rank)).slowness = factor;
  }
  Forecast result = rounds_of(plan);
  if (plan.has_ladder()) {
    add_ladder(chain, plan.fine.steps, plan.coarse.steps, result.middle_rounds);
  }
  const double windows = static_cast<double>(plan.slices) / static_cast<double>(chain.slices);
  const double noise = rules_of(plan.options.schedule).has_levels()
                           ? static_cast<double>(result.iterations) * wait_for_slowest(plan)
                           : 0;
  result.seconds =
      plan.basis_cost + windows * (model::seconds(chain, plan.options.schedule, result.iterations) + noise);
  return result;
}

} // namespace parareal
