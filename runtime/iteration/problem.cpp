#include "parareal/problem.hpp"

#include "parareal/errors.hpp"
#include "parareal/options.hpp"
#include "runtime/iteration/rungs.hpp"
#include "runtime/support/text.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstdint>

namespace parareal {

double Problem::distance(std::span<const double> a, std::span<const double> b) {
  // Independent maxima, so that the loop is not one long chain of dependent operations.
  std::array<double, 8> largest{};
  std::size_t i = 0;
  for (; i + largest.size() <= a.size(); i += largest.size()) {
    for (std::size_t lane = 0; lane < largest.size(); ++lane) {
      largest[lane] = std::max(largest[lane], std::abs(a[i + lane] - b[i + lane]));
    }
  }
  for (; i < a.size(); ++i) {
    largest[0] = std::max(largest[0], std::abs(a[i] - b[i]));
  }
  return std::ranges::max(largest);
}

void Problem::correct(Vector& out, const Vector& fine, const Vector& coarse_new, const Vector& coarse_old) {
  for (std::size_t i = 0; i < out.size(); ++i) {
    out[i] = fine[i] + (coarse_new[i] - coarse_old[i]);
  }
}

double Problem::magnitude(std::span<const double> state) {
  zeros_.resize(state.size());
  const double size = distance(state, zeros_);
  return std::isfinite(size) ? size : 1; // a distance that is already relative may divide by the zeros
}

std::pair<double, double> Problem::value_range(std::span<const double> state) {
  std::pair range{HUGE_VAL, -HUGE_VAL};
  for (const double value : state) {
    range = {std::min(range.first, value), std::max(range.second, value)};
  }
  return range;
}

void validate(const StepperFacts& stepping) {
  constexpr std::size_t most_steps = 1'000'000'000;
  constexpr std::size_t highest_order = 16;
  constexpr double tightest = 1e-30;
  if (const double tolerance = stepping.tolerance.value_or(tightest); !(tolerance >= tightest && tolerance < 1)) {
    throw InputError(concat("an adaptive solver's tolerance is relative, and must be from ", tightest,
                            " to below 1, not ", tolerance));
  }
  if (stepping.loosest != 0 && !(stepping.loosest > stepping.tolerance.value_or(1) && stepping.loosest <= 0.1)) {
    throw InputError(concat("the loosest tolerance needs an adaptive solver, and must be above that solver's own "
                            "and at most 0.1, not ",
                            stepping.loosest));
  }
  if (stepping.is_adaptive() && stepping.steps + stepping.order + stepping.least_steps > 0) {
    throw InputError("an adaptive solver chooses its own steps, so it takes no steps, order or least steps");
  }
  if (stepping.steps > most_steps) {
    throw InputError(concat("a stepper's steps must be from 1 to ", most_steps));
  }
  if (stepping.order > highest_order) {
    throw InputError(concat("a stepper's order must be from 1 to ", highest_order, ", not ", stepping.order));
  }
  if (stepping.least_steps > stepping.steps) {
    throw InputError(concat("a stepper's least steps, ", stepping.least_steps, ", exceed its steps, ", stepping.steps));
  }
}

void Problem::take_steps(Vector& /*state*/, const Slice& /*slice*/, std::size_t /*steps*/) {
  throw InputError("a problem that overrides stepping must override take_steps too");
}

void Problem::advance_within(Vector& /*state*/, const Slice& /*slice*/, double /*tolerance*/) {
  throw InputError("a problem whose stepping has a tolerance must override advance_within too");
}

void Problem::on_rung(Vector& state, const Slice& slice, std::size_t rung) {
  stepping().is_adaptive() ? advance_within(state, slice, tolerance_of_rung(rung)) : take_steps(state, slice, rung);
}

void Problem::fine_alone(Vector& state, const Slice& slice) {
  NoPoll poll;
  const std::array states{&state};
  fine(states, {&slice, 1}, poll);
}

std::vector<double> uniform_times(double start, double end, std::size_t slices) {
  validate({}, slices, 1);
  std::vector<double> times(slices + 1);
  for (std::size_t i = 0; i <= slices; ++i) {
    times[i] = std::lerp(start, end, static_cast<double>(i) / static_cast<double>(slices));
  }
  return times;
}

bool all_finite(std::span<const double> values) {
  // An exponent of all ones carries into the sign bit. Unlike std::isfinite with an early exit, this vectorises.
  constexpr std::uint64_t exponent = 0x7ffULL << 52U;
  std::uint64_t carried = 0;
  for (const double value : values) {
    carried |= (std::bit_cast<std::uint64_t>(value) & exponent) + (1ULL << 52U);
  }
  return (carried >> 63U) == 0;
}

} // namespace parareal
