#pragma once

#include "analysis/sweep_result.hpp"
#include "analysis/table.hpp"

namespace parareal {

/// One row for each platform, disturbance, rank count and schedule, with the mean and spread of its runs.
[[nodiscard]] std::vector<SweepGroup> group_over_seeds(const std::vector<SweepRun>& runs);

/// For each platform and disturbance: what to run for the shortest time and for the fewest core hours.
[[nodiscard]] std::vector<Recommendation> recommend(const std::vector<SweepGroup>& groups);

[[nodiscard]] Table sweep_table(const SweepResult& sweep);

} // namespace parareal
