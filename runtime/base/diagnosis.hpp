#pragma once

#include "parareal/options.hpp"

#include <span>

namespace parareal {

/// A warning that names the likely cause if the updates grow or stall; otherwise empty.
[[nodiscard]] std::string diagnose(std::span<const double> updates, Schedule schedule, int ranks, double tolerance);

} // namespace parareal
