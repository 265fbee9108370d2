#include "analysis/rank_table.hpp"

#include <fmt/format.h>

namespace parareal {
namespace {

/// One row of the table.
struct RankRow : SweepGroup {
  bool recommended = false;
};

/// Gives the fields of a row for the table's CSV file, where each end of a range is a column.
void describe(const JsonNode& json, RankRow& row) {
  json("ranks", row.ranks);
  json("schedule", row.schedule);
  json("slices", row.slices);
  const auto with_range = [&](const std::string& name, double value, std::pair<double, double> range) {
    json.derived(name, value);
    json.derived(name + "_low", range.first);
    json.derived(name + "_high", range.second);
  };
  with_range("seconds", row.seconds, row.seconds_range);
  with_range("speedup", row.speedup().value_or(0), row.speedup_range());
  with_range("core_hours", row.core_hours(), row.core_hours_range());
  json.derived("extrapolated", row.extrapolated.value_or(false));
  json("recommended", row.recommended);
}

/// Returns the name and the seconds of the unit that suits a time.
std::pair<const char*, double> unit_for(double seconds) {
  return seconds < 600 ? std::pair("s", 1.0) : seconds < 2 * 3600 ? std::pair("min", 60.0) : std::pair("h", 3600.0);
}

/// Returns a number with three significant digits, and with no exponent unless it is tiny.
std::string rounded_text(double number) {
  return number >= 100 ? fmt::format("{:.0f}", number) : fmt::format("{:.3g}", number);
}

/// Returns a value and its range, such as "7.1 (5.2 to 9.8)". It leaves out a range that is too narrow to show.
std::string with_range_text(double value, std::pair<double, double> range, double per_unit = 1, const char* unit = "") {
  const std::string low = rounded_text(range.first / per_unit);
  const std::string high = rounded_text(range.second / per_unit);
  return fmt::format("{}{}{}{}", rounded_text(value / per_unit), *unit == '\0' ? "" : " ", unit,
                     low == high ? "" : fmt::format(" ({} to {})", low, high));
}

} // namespace

std::string run_times_text(std::pair<double, double> seconds) {
  const auto [unit, length] = unit_for((seconds.first + seconds.second) / 2);
  return fmt::format("{} to {} {}", rounded_text(seconds.first / length), rounded_text(seconds.second / length), unit);
}

std::string run_time_text(double seconds) {
  const auto [unit, length] = unit_for(seconds);
  return fmt::format("{} {}", rounded_text(seconds / length), unit);
}

bool is_recommended(const SweepGroup& group, const Recommendation& recommendation) {
  return recommendation.time_to_solution && recommendation.time_to_solution->ranks == group.ranks;
}

Table rank_table(const Recommendation& recommendation) {
  std::vector<RankRow> rows;
  for (const SweepGroup& group : recommendation.by_ranks) {
    rows.push_back({group, is_recommended(group, recommendation)});
  }
  const auto time = [](const RankRow& row) {
    const auto [unit, length] = unit_for(row.seconds);
    return with_range_text(row.seconds, row.seconds_range, length, unit);
  };
  const auto remark = [](const RankRow& row) {
    const bool extrapolated = row.extrapolated.value_or(false);
    return fmt::format("{}{}{}", row.recommended ? "recommended" : "", row.recommended && extrapolated ? ", " : "",
                       extrapolated ? "extrapolated" : "");
  };
  const double sequential = rows[0].sequential_seconds;
  const bool is_one_job = std::ranges::all_of(
      rows, [&](const RankRow& row) { return std::abs(row.sequential_seconds / sequential - 1) < 0.01; });
  return make_table(
      "ranks",
      fmt::format("The best run for each number of ranks, on {} ({}), {}", recommendation.platform,
                  recommendation.disturbance, recommendation.basis),
      rows,
      {{"ranks", &RankRow::ranks},
       {"slices", &RankRow::slices},
       {"schedule", &RankRow::schedule},
       {"time", time},
       {"speedup", [](const RankRow& row) { return with_range_text(row.speedup().value_or(0), row.speedup_range()); }},
       {"core hours", [](const RankRow& row) { return with_range_text(row.core_hours(), row.core_hours_range()); }},
       {"", remark}},
      is_one_job ? fmt::format("Sequential stepping takes {}.", run_time_text(sequential)) : "");
}

std::string advice_text(const Recommendation& recommendation) {
  return (recommendation.by_ranks.empty() ? "" : text_of(rank_table(recommendation)) + '\n') + "Recommendation. " +
         recommendation.text + '\n';
}

} // namespace parareal
