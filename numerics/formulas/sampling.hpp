// Detects formulas that change too quickly in time for the fine solver's steps to follow.
#pragma once

#include "numerics/formulas/formula.hpp"

#include <span>

namespace parareal {

/// The largest number of time steps at which formulas are evaluated when a problem's data is checked before a run. A
/// run with more fine steps has its formulas checked on this many equal steps instead.
inline constexpr std::size_t most_surveyed_steps = 100'000;

/// Checks whether a run's time steps are too long to follow a formula. The formula's time integral, as its values at
/// the step ends `times` give it, is compared with a finer quadrature at the position and solution value in `site`.
/// Returns one warning if they differ much, and none otherwise. Nothing is checked if there are 10 times or fewer, or
/// more than `most_surveyed_steps`.
[[nodiscard]] std::vector<std::string> sampling_warnings(const Formula& formula, EvaluationPoint site,
                                                         std::span<const double> times);

} // namespace parareal
