// The table that answers "how many ranks?": the time, the speedup and the core hours for each number of them.
#pragma once

#include "analysis/sweep_result.hpp"
#include "analysis/table.hpp"

namespace parareal {

/// Returns a range of times in one unit that suits them, such as "3.5 to 4.2 min".
[[nodiscard]] std::string run_times_text(std::pair<double, double> seconds);
/// Returns a time in a unit that suits it, such as "45.2 s" or "11.3 h".
[[nodiscard]] std::string run_time_text(double seconds);

/// Whether this group of `by_ranks` is the one that the recommendation names.
[[nodiscard]] bool is_recommended(const SweepGroup& group, const Recommendation& recommendation);
/// Returns a row for each number of ranks in a recommendation, which must have some.
[[nodiscard]] Table rank_table(const Recommendation& recommendation);
/// Returns what the terminal shows of a recommendation: its table of ranks, and its text.
[[nodiscard]] std::string advice_text(const Recommendation& recommendation);

} // namespace parareal
