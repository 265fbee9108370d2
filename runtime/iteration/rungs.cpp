#include "runtime/iteration/rungs.hpp"

#include "runtime/iteration/stable_steps.hpp"
#include "runtime/support/text.hpp"

#include <algorithm>
#include <cmath>

namespace parareal {
namespace {

// These count the digits of an adaptive solver's tolerance. docs/reference/adaptive.md gives the reasons.

/// The coarse solver gets half of the fine solver's digits, but no more than this.
constexpr std::size_t most_coarse_digits = 4;
/// A coarse solver cannot pay unless it has this many digits fewer than the fine solver.
constexpr std::size_t least_gap = 3;
/// A middle rung needs this many digits between the coarse and the fine solver.
constexpr std::size_t least_gap_for_middle = 5;
/// After a failure, the coarse solver gets this many digits more.
constexpr std::size_t digits_to_climb = 2;

std::size_t digits_of(double tolerance) { return static_cast<std::size_t>(std::round(-std::log10(tolerance))); }

} // namespace

double tolerance_of_rung(std::size_t rung) { return 1 / std::pow(10.0, static_cast<double>(rung)); }

Rungs::Rungs(const StepperFacts& facts)
    : facts_(facts), top_(facts.tolerance ? digits_of(*facts.tolerance) : facts.steps) {}

std::size_t Rungs::known_lowest() const {
  if (!facts_.is_adaptive()) {
    return facts_.least_steps;
  }
  return facts_.loosest > 0 ? digits_of(facts_.loosest) : std::clamp<std::size_t>(top_ / 2, 2, most_coarse_digits);
}

std::size_t Rungs::highest_coarse(std::size_t width) const {
  if (!facts_.is_adaptive()) {
    return most_coarse_steps(top_, width);
  }
  return width > 1 ? std::max(top_, least_gap) - least_gap : 0;
}

std::size_t Rungs::above(std::size_t rung) const { return facts_.is_adaptive() ? rung + digits_to_climb : 2 * rung; }

TrialSteps Rungs::trials(std::size_t lowest) const {
  if (!facts_.is_adaptive()) {
    return trial_steps(top_, lowest);
  }
  return {.ladder = {}, .plain = top_ >= lowest + least_gap_for_middle ? (lowest + top_ + 1) / 2 : 0};
}

Costs Rungs::costs(Costs given, std::size_t coarse) const {
  if (!facts_.is_adaptive()) {
    return stepper_costs(std::move(given), top_, coarse);
  }
  // An adaptive solver's cost grows by the same factor with each digit.
  const std::size_t lowest = known_lowest();
  for (std::size_t rung = lowest; given.fine > 0 && rung < top_; ++rung) {
    const double share = static_cast<double>(rung - lowest) / static_cast<double>(top_ - lowest);
    given.rungs[rung] = given.coarse * std::pow(given.fine / given.coarse, share);
  }
  if (given.rungs.contains(coarse)) {
    given.coarse = given.rungs[coarse];
  }
  return given;
}

std::string Rungs::text(std::size_t rung) const {
  return facts_.is_adaptive() ? concat("the tolerance ", tolerance_of_rung(rung)) : steps_text(rung);
}

} // namespace parareal
