// Shows what a run has made of a ladder, and each rung's share of the time.
#pragma once

#include "analysis/table.hpp"
#include "jobs/results/record.hpp"

namespace parareal {

/// One run's rungs, and the shares of the run's time that its last rank spent on them.
struct LadderRow {
  std::string run;          ///< A short name for the run.
  std::string fine_steps;   ///< The fine solver's steps on one slice. For an adaptive solver, all three are tolerances.
  std::string middle_steps; ///< The step counts that the middle rung combined, such as "1 + 2 + 3 + 4".
  std::string coarse_steps; ///< The coarse solver's steps, or 0 if it was the user's own or none was stable.
  std::size_t fine_rounds = 0;
  std::size_t middle_rounds = 0;
  double fine_share = 0;
  double middle_share = 0;
  double coarse_share = 0;
  double search_share = 0;
  std::vector<std::string> notes{}; ///< What the run chose, and why.
};
/// Writes a ladder's row as JSON, from which the table's CSV is made.
void describe(const JsonNode& json, LadderRow& row);

/// Returns the row of a recorded run that had a ladder, under the name `run`.
[[nodiscard]] LadderRow ladder_row_of(const Record& record, std::string run = "");
/// Returns the sentence on the rungs for a run's summary.
[[nodiscard]] std::string ladder_text(const LadderRow& row);
/// Returns the table of these runs' rungs, with the first run's notes below it.
[[nodiscard]] Table ladder_table(const std::vector<LadderRow>& rows);

} // namespace parareal
