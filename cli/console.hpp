// Prints a command's progress, warnings and summary, and writes its result files.
#pragma once

#include "analysis/document.hpp"
#include "cli/arguments.hpp"
#include "parareal/options.hpp"

#include <algorithm>
#include <filesystem>

namespace parareal::cli {

/// The exit codes of the `parareal` program.
enum ExitCode {
  done = 0,         ///< The command succeeded.
  failed = 1,       ///< The work failed, or a check or a validation did not pass.
  bad_input = 2,    ///< An option or an input file was refused.
  not_converged = 3 ///< A run ended without converging. For a sweep, none of its runs converged.
};

/// Shows the text as the progress line on standard error, in place of the previous one. Empty text clears the line. It
/// does nothing unless standard error is a terminal.
void show_status(const std::string& text);
/// Reports which stage a long set-up has reached, with the seconds since the first stage. On a terminal it uses the
/// progress line, and otherwise it prints a line of its own, for a batch job's log.
void show_stage(const std::string& stage);
/// Shows how much of its budget an assessment has spent. On a terminal it uses the progress line. Otherwise it prints a
/// line of its own every ten seconds, for a batch job's log.
void show_work(double work, double budget);
/// Prints a warning on standard error, unless this process has printed it before.
void warn(const std::string& warning);
/// Returns a callback that shows the progress of a run with these options on the progress line. If the schedule has
/// repeatable iterations and there are no windows, it also warns as soon as the updates grow or stall.
[[nodiscard]] std::function<void(const Progress&)> progress_line(const Options& options);

/// Returns a callback that passes on what a user's program prints. That goes to standard error if JSON is going to
/// standard output.
[[nodiscard]] std::function<void(std::string_view)> program_output(const Arguments& arguments);

/// A function that says whether writing to `path` also writes `file`.
using NamesDerived = std::function<bool(const std::filesystem::path& path, const std::filesystem::path& file)>;
/// Throws InputError unless the file that the option `name` gives can be written without replacing another file of the
/// command. Call it before the work, so that no result is lost.
/// `derives` names further files that go with it, none of which may be an input either.
void check_destination(const Arguments& arguments, const std::string& name, const NamesDerived& derives = {});
/// Throws InputError if an input of a run is one of the earlier results in its --output directory.
void check_output_directory(const Arguments& arguments);
/// Calls `check_destination` for each of --json, --trace, --report, --csv and --job-script that names a file. With
/// --report, it also checks that charts can be drawn.
void check_destinations(const Arguments& arguments);

namespace detail {
/// Prints the summary, and writes the result to the file that --json names, if any. With `--json -`, it prints the JSON
/// in place of the summary.
void print_and_write(const Arguments& arguments, const Described& result, const std::string& summary);
/// Writes the files that --trace and --report ask for, if any. For --trace, the document must be a run record.
void write_views(const Arguments& arguments, Document document);
} // namespace detail

/// Hands a command's result to the user. It adds the command line and the config file's warnings to the result, prints
/// its warnings and `summary`, and writes what --json, --trace and --report ask for.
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
