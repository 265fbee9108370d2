// Where a command's words and files go.
#pragma once

#include "analysis/document.hpp"
#include "cli/arguments.hpp"
#include "parareal/options.hpp"

#include <algorithm>

namespace parareal::cli {

enum ExitCode { done = 0, failed = 1, bad_input = 2, not_converged = 3 };

/// Replaces the progress line, if standard error is a terminal. Empty text clears it.
void show_status(const std::string& text);
/// Of a long set-up: on the progress line, or else as a line of its own, for a batch job's log.
void show_stage(const std::string& stage);
void warn(const std::string& warning);
/// Shows a run's progress, and warns as soon as its updates grow or stall.
[[nodiscard]] std::function<void(const Progress&)> progress_line(const Options& options);

/// Throws InputError unless the file that this option names can be written. Call it before the work.
void check_destination(const Arguments& arguments, const std::string& name);
/// The same for those of --json, --trace, --report and --csv that are given.
void check_destinations(const Arguments& arguments);

namespace detail {
void print_and_write(const Arguments& arguments, const Described& result, const std::string& summary);
void write_views(const Arguments& arguments, Document document);
} // namespace detail

/// Prints the result's warnings and `summary`, and writes what --json, --trace and --report ask for.
template <class Result> void deliver(const Arguments& arguments, Result result, const std::string& summary) {
  show_status("");
  if constexpr (requires { result.warnings; }) {
    result.warnings.insert(result.warnings.begin(), arguments.warnings().begin(), arguments.warnings().end());
    std::ranges::for_each(result.warnings, warn);
  }
  result.command = arguments.line();
  detail::print_and_write(arguments, result, summary);
  if constexpr (std::is_constructible_v<Document, Result>) {
    detail::write_views(arguments, std::move(result));
  }
}

} // namespace parareal::cli
