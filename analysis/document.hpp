// Reads the stored JSON results that a report can show.
#pragma once

#include "analysis/paper.hpp"
#include "analysis/sweep_result.hpp"
#include "analysis/validation.hpp"
#include "simulator/replay/source.hpp"

namespace parareal {

/// A result that a report can show: that of `solve` or `simulate`, of `validate`, of `sweep`, of `paper`, or of
/// `assess`.
using Document = std::variant<Record, ValidationResult, SweepResult, PaperResult, AssessmentRecord>;

/// Reads a JSON file that holds any kind of `Document`. Throws InputError for any other file.
[[nodiscard]] Document read_document(const std::string& path);
/// Reads the JSON file of one real or simulated run. Throws InputError for any other file.
[[nodiscard]] Record read_record(const std::string& path);
/// Reads a run record or an assessment for a replay. Throws InputError, with the cause, if it cannot be replayed.
[[nodiscard]] ReplaySource read_replay_source(const std::string& path);

/// Returns the result's warnings, or an empty list if its type has no `warnings` field.
template <class Result> [[nodiscard]] std::vector<std::string> warnings_of(const Result& result) {
  if constexpr (requires { result.warnings; }) {
    return result.warnings;
  }
  return {};
}

} // namespace parareal
