// The stored results that a report can show.
#pragma once

#include "analysis/paper.hpp"
#include "analysis/sweep_result.hpp"
#include "analysis/validation.hpp"

namespace parareal {

using Document = std::variant<Record, ValidationResult, SweepResult, PaperResult>;

/// These throw InputError for any other file.
[[nodiscard]] Document read_document(const std::string& path);
[[nodiscard]] Record read_record(const std::string& path);

template <class Result> [[nodiscard]] std::vector<std::string> warnings_of(const Result& result) {
  if constexpr (requires { result.warnings; }) {
    return result.warnings;
  }
  return {};
}

} // namespace parareal
