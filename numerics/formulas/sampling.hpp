#pragma once

#include "numerics/formulas/formula.hpp"

#include <span>

namespace parareal {

/// Runs with more steps than this have their formulas tried at this many times.
inline constexpr std::size_t most_surveyed_steps = 100'000;

/// Warns if the formula's values at these times, which are a run's steps, misrepresent its integral at the site.
[[nodiscard]] std::vector<std::string> sampling_warnings(const Formula& formula, Site site,
                                                         std::span<const double> times);

} // namespace parareal
