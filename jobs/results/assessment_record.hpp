// An assessment as the command stores it. docs/reference/assessments.md lists its fields in JSON.
#pragma once

#include "jobs/planning/plan.hpp"
#include "parareal/assessment.hpp"
#include "system/machine.hpp"

namespace parareal {

/// The version of an assessment's JSON format. A stored one with a higher number is refused.
inline constexpr int assessment_format = 1;

/// The library's assessment, and the run that it is about.
struct AssessmentRecord : Assessment {
  Plan plan{};                          ///< The options of the run that was assessed.
  Machine host{};                       ///< The machine on which the costs were measured.
  std::optional<std::string> command{}; ///< The command line that asked for the assessment.
};

void describe(const JsonNode& json, AssessmentRecord& assessment);

} // namespace parareal
