// Shows an assessment in the terminal and in a report.
#pragma once

#include "analysis/table.hpp"
#include "jobs/results/assessment_record.hpp"

namespace parareal {

/// Returns the lines that `assess` prints.
[[nodiscard]] std::string summary_of(const AssessmentRecord& assessment);
/// Returns an assessment's figures as a table of one row.
[[nodiscard]] Table assessment_table(const AssessmentRecord& assessment);

} // namespace parareal
