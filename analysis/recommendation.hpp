#pragma once

#include "table.hpp"

namespace parareal {

/// One row for each platform, disturbance, rank count and schedule, with the mean and spread of its runs.
[[nodiscard]] Json group_over_seeds(const std::vector<Json>& runs);

/// For each platform and disturbance: what to run for the shortest time and for the fewest core hours.
[[nodiscard]] Json recommend(const Json& groups);

[[nodiscard]] Table sweep_table(const Json& sweep);

} // namespace parareal
