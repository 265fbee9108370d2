// Condenses a run record into a row for tables, and into the summary for the terminal.
#pragma once

#include "jobs/results/record.hpp"

namespace parareal {

/// The main figures of one real or simulated run, as a row of a table.
struct RunRow {
  std::string basis; ///< What kind of run the figures come from: "real", "real with imposed costs" or "simulated".
  /// The name of the real host or the simulated platform. It is empty in a sweep, which has its own field for that.
  std::optional<std::string> where;
  Schedule schedule = Schedule::sequential;
  int ranks = 1;                 ///< The number of all ranks, in time and in space, at the start of the run.
  std::size_t slices = 0;        ///< The number of time slices.
  bool converged = false;        ///< It is false if the run was stopped, failed, or ran out of iterations.
  std::size_t iterations = 0;    ///< The number of Parareal iterations, including those before any restart.
  std::size_t fine_solves = 0;   ///< The finished fine solves of all slices together, since the last restart.
  double seconds = 0;            ///< The run time without the set-up. For a simulation it is the simulated time.
  double sequential_seconds = 0; ///< The measured or estimated time of the fine solver alone on all slices.
  std::optional<double> speedup; ///< `sequential_seconds` divided by `seconds`, if the run converged.
  double cost_fine = 0;          ///< The seconds that the fine solver takes for one slice.
  double cost_coarse = 0;        ///< The seconds that the coarse solver takes for one slice.
  /// The number of ranks that share one state. It is empty if that is 1, except in a sweep in which any run has more.
  std::optional<int> space_ranks{};
};
/// Reads or writes a run's row as JSON, without its `space_ranks`.
void describe(const JsonNode& json, RunRow& row);

/// Returns the main figures of a recorded run.
[[nodiscard]] RunRow row_of(const Record& record);
/// Appends one run's `warnings` to `list`, but leaves out each that differs only in its numbers from a warning that the
/// list already had. This keeps many similar runs from repeating a warning.
void add_distinct_warnings(std::vector<std::string>& list, const std::vector<std::string>& warnings);
/// Returns a number of ranks in words, such as "64 ranks" or "64 ranks (16 in time × 4 in space)". `kind` goes in front
/// of the word "ranks", and must end in a blank, as "simulated " does.
[[nodiscard]] std::string ranks_text(int ranks, int space_ranks, const char* kind = "");
/// Returns the lines that `solve` and `simulate` print after a run, with its time, iterations, speedup and end state.
[[nodiscard]] std::string summary_of(const Record& record);

} // namespace parareal
