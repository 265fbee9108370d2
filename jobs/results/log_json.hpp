// The JSON of the parts that run records and assessments have in common.
#pragma once

#include "jobs/planning/plan.hpp"
#include "parareal/report.hpp"

namespace parareal {

/// Reads or writes a run's log. Reading fails if its parts do not fit each other, or if a number is out of range.
void describe(const JsonNode& json, RunLog& log);
/// Reads or writes what a run has made of its stepper, without the notes on that.
void describe(const JsonNode& json, LadderReport& ladder);
/// Reads or writes a plan as a file's `options`. Fields that mean nothing for this run are not written.
void describe_options(const JsonNode& json, Plan& plan);

} // namespace parareal
