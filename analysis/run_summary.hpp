#pragma once

#include "jobs/results/record.hpp"

namespace parareal {

/// A run record's headline figures.
struct RunRow {
  std::string basis;
  std::optional<std::string> where; ///< the host or platform, unless the table names it otherwise
  Schedule schedule = Schedule::sequential;
  int ranks = 1;
  std::size_t slices = 0;
  bool converged = false;
  std::size_t iterations = 0;
  std::size_t fine_solves = 0;
  double seconds = 0;
  double sequential_seconds = 0;
  std::optional<double> speedup; ///< if it converged
  double cost_fine = 0;
  double cost_coarse = 0;
  std::optional<int> space_ranks{}; ///< where runs differ in them, or have several
};
void describe(const JsonNode& json, RunRow& row);

[[nodiscard]] RunRow row_of(const Record& record);
/// Adds the warnings that differ from those in the list by more than their figures.
void add_new_kinds(std::vector<std::string>& list, const std::vector<std::string>& warnings);
/// Such as "64 ranks", with their split if they have one.
[[nodiscard]] std::string ranks_text(int ranks, int space_ranks, const char* kind = "");
/// What the user reads after a run.
[[nodiscard]] std::string summary_of(const Record& record);

} // namespace parareal
