#include "runtime/iteration/stable_steps.hpp"

#include "runtime/support/text.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <iomanip>
#include <random>

namespace parareal {
namespace {

/// A disturbance has this share of the state's size, so that it shows in single precision too.
constexpr double disturbance_share = 1e-4;
/// How often a disturbance is passed through the stepper, so that its fastest growing part comes to dominate.
constexpr int passes = 3;
/// A disturbance that grows by less than this factor on a slice is harmless.
constexpr double harmless_growth = 1.1;

/// The maximum norm of a + factor × b, over all parts of the state.
double norm_of(const StepperProbe& probe, const Vector& a, double factor, const Vector& b) {
  double norm = 0;
  for (std::size_t i = 0; i < a.size(); ++i) {
    norm = std::max(norm, std::abs(a[i] + factor * b[i]));
  }
  return probe.largest(norm);
}

/// Returns how much the stepper's result, which is `end` for the input `start`, changes if `disturbance` is added to
/// that input. Returns nothing if the stepper fails. No number is disturbed below zero, which a solver might refuse.
std::optional<Vector> response(const StepperProbe& probe, const Vector& start, const Vector& end, Vector& disturbance,
                               std::size_t steps) {
  Vector state = start;
  for (std::size_t i = 0; i < state.size(); ++i) {
    disturbance[i] = start[i] >= 0 ? std::max(disturbance[i], -start[i] / 2) : disturbance[i];
    state[i] += disturbance[i];
  }
  if (!probe.advance(state, steps)) {
    return std::nullopt;
  }
  std::ranges::transform(state, end, state.begin(), std::minus{});
  return state;
}

} // namespace

std::string steps_text(std::size_t steps) { return concat(steps, steps == 1 ? " step" : " steps"); }

std::optional<std::string> instability(const StepperProbe& probe, const Vector& start, std::size_t steps) {
  Vector end = start;
  if (!probe.advance(end, steps)) {
    return "fails";
  }
  if (!probe.may_disturb) {
    return std::nullopt;
  }
  // Each number is disturbed on its own scale. One that is zero before and after the slice is left alone.
  std::minstd_rand random(1);
  Vector disturbance(start.size());
  for (std::size_t i = 0; i < start.size(); ++i) {
    const double scale = std::abs(start[i] != 0 ? start[i] : end[i]);
    disturbance[i] = std::uniform_real_distribution(-disturbance_share, disturbance_share)(random) * scale;
  }
  const double size = norm_of(probe, disturbance, 0, disturbance);
  std::optional<Vector> change;
  double gain = 0;
  for (int pass = 0; pass < passes && size > 0; ++pass) {
    if (change) {
      const double factor = size / norm_of(probe, *change, 0, *change);
      std::ranges::transform(*change, disturbance.begin(), [=](double value) { return factor * value; });
    }
    if (!(change = response(probe, start, end, disturbance, steps))) {
      return "fails after a slight disturbance";
    }
    const double before = norm_of(probe, disturbance, 0, disturbance);
    if (gain = before > 0 ? norm_of(probe, *change, 0, *change) / before : 0; gain < 1e-3) {
      return std::nullopt;
    }
  }
  // The trapezoidal rule, for one, flips stiff modes in each step. An even count at least keeps their sign.
  const bool flips = steps % 2 == 1 && change && norm_of(probe, *change, 1, disturbance) < 0.3 * size && gain > 0.7;
  if (!flips && gain <= harmless_growth) {
    return std::nullopt;
  }
  // The equations themselves may treat the disturbance like that, in which case twice the steps agree.
  end = start;
  const auto finer = probe.advance(end, 2 * steps) ? response(probe, start, end, disturbance, 2 * steps) : std::nullopt;
  if (finer && norm_of(probe, *finer, -1, *change) < 0.5 * gain * size) {
    return std::nullopt;
  }
  return flips ? "flips a disturbance, and hardly damps it"
               : concat(std::setprecision(2), "multiplies a disturbance by ", gain);
}

StableSteps find_stable_steps(const StepperProbe& probe, const Vector& start, std::size_t most_steps) {
  StableSteps found;
  for (std::size_t steps = 1; steps <= most_steps; steps += std::max<std::size_t>(std::bit_floor(steps) / 2, 1)) {
    const std::optional<std::string> fault = instability(probe, start, steps);
    if (!fault) {
      found.steps = steps;
      break;
    }
    found.rejected = concat("with ", steps_text(steps), " it ", *fault);
  }
  return found;
}

} // namespace parareal
