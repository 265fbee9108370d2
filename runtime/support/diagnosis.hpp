#pragma once

#include <span>
#include <string>

namespace parareal {

/// A warning that names the likely cause if the updates grow or stall; otherwise empty. A stall is looked for in
/// `undelayed`: the updates of slices that never iterate on late input.
[[nodiscard]] std::string diagnose(std::span<const double> updates, std::span<const double> undelayed,
                                   double tolerance);

} // namespace parareal
