// Explains to the user why an iteration converges badly.
#pragma once

#include <span>
#include <string>

namespace parareal {

/// Returns a warning that names the likely cause if the updates grow or stall, and otherwise an empty string. `updates`
/// has the largest change of a slice's output in each iteration. A stall is looked for in `undelayed`, which has the
/// updates of only those slices that never iterate on late input.
[[nodiscard]] std::string diagnose(std::span<const double> updates, std::span<const double> undelayed,
                                   double tolerance);

} // namespace parareal
