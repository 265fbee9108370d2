// Condenses the runs of a sweep into means, recommendations and a table.
#pragma once

#include "analysis/sweep_result.hpp"
#include "analysis/table.hpp"

namespace parareal {

/// Merges the runs that differ only in their random seed into one group each, with their means and their spread. The
/// groups are in the order of their first runs.
[[nodiscard]] std::vector<SweepGroup> group_over_seeds(const std::vector<SweepRun>& runs);

/// Returns one recommendation for each platform and disturbance, which says what to run for the shortest time and for
/// the fewest core hours. Runs that differ only in their seed or their given iterations make up the range of one
/// choice. `basis` says where their times come from.
[[nodiscard]] std::vector<Recommendation> recommend(std::vector<SweepRun> runs, const char* basis = "simulated");

/// Returns the table that shows a sweep, with one row for each group of runs that differ only in their seed.
[[nodiscard]] Table sweep_table(const SweepResult& sweep);

} // namespace parareal
