// Where a command's words and files go.
#pragma once

#include "arguments.hpp"
#include "job/json.hpp"
#include "parareal/options.hpp"

namespace parareal::cli {

enum ExitCode { done = 0, failed = 1, bad_input = 2, not_converged = 3 };

/// Replaces the progress line, if standard error is a terminal. Empty text clears it.
void show_status(const std::string& text);
void warn(const std::string& warning);
/// Shows a run's progress, and warns as soon as its updates grow or stall.
[[nodiscard]] std::function<void(const Progress&)> progress_line(const Options& options);

/// Throws InputError unless the file that this option names can be written. Call it before the work.
void check_destination(const Arguments& arguments, const std::string& name);
/// The same for those of --json, --trace, --report and --csv that are given.
void check_destinations(const Arguments& arguments);
/// Prints the result's warnings and `summary`, and writes what --json, --trace and --report ask for.
void deliver(const Arguments& arguments, Json result, const std::string& summary);

} // namespace parareal::cli
