// Judges the cases of a validation, and shows them as a verdict and as tables.
#pragma once

#include "analysis/validation.hpp"

namespace parareal {

/// Fills in the result's verdict, its largest errors, and whether its cases converged and passed. `limit` is the
/// largest relative error that passes.
void judge_validation(ValidationResult& result, std::optional<double> limit);

/// Returns the tables that show each case's modelled, simulated and real times, and the errors of the predictions.
[[nodiscard]] std::vector<Table> validation_tables(const ValidationResult& result);

} // namespace parareal
