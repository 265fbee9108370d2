#include "cli/console.hpp"

#include "analysis/report.hpp"
#include "analysis/table.hpp"
#include "jobs/results/output_directory.hpp"
#include "jobs/results/record.hpp"
#include "parareal/errors.hpp"
#include "runtime/support/diagnosis.hpp"
#include "runtime/support/files.hpp"
#include "runtime/support/stopwatch.hpp"

#include <fmt/format.h>
#include <iostream>
#include <set>
#include <unistd.h>

namespace parareal::cli {

namespace {

namespace fs = std::filesystem;

/// Tells the user that the file of the option `name` was written. It uses standard error if JSON is going to standard
/// output.
void announce(const Arguments& arguments, const char* name) {
  (arguments.text("json") == "-" ? std::cerr : std::cout) << labelled(name, arguments.text(name));
}

/// Whether `file` is where a sweep whose results go to `path` would keep its journal.
bool is_journal_of(const fs::path& path, const fs::path& file) { return file == path.string() + ".partial"; }

/// Returns the one spelling of a path that all of its spellings share, with links followed.
fs::path resolved(const fs::path& file) {
  std::error_code error;
  return fs::weakly_canonical(fs::absolute(file, error), error);
}

} // namespace

void show_status(const std::string& text) {
  static bool shown = false;
  if (isatty(STDERR_FILENO) != 0 && (std::exchange(shown, !text.empty()) || !text.empty())) {
    std::cerr << "\r\033[K" + text << std::flush;
  }
}

void show_stage(const std::string& stage) {
  static const double begin = wall_seconds();
  const std::string text = fmt::format("setting up, {:.0f} s: {}", wall_seconds() - begin, stage);
  isatty(STDERR_FILENO) != 0 ? show_status(text) : void(std::cerr << text + '\n');
}

void show_work(double work, double budget) {
  static const double begin = wall_seconds();
  static double last_line = begin;
  const std::string text =
      fmt::format("assessing, {:.0f} s: {:.1f} of at most {:g} fine solves", wall_seconds() - begin, work, budget);
  if (isatty(STDERR_FILENO) != 0) {
    show_status(text);
  } else if (wall_seconds() > last_line + 10) {
    last_line = wall_seconds();
    std::cerr << text + '\n';
  }
}

void warn(const std::string& warning) {
  static std::set<std::string> given;
  // A warning that names a cause is recognised by that alone, since the figures in front of it change as a run goes on.
  const std::size_t cause = warning.find("Likely cause");
  if (given.insert(cause == std::string::npos ? warning : warning.substr(cause)).second) {
    show_status("");
    std::cerr << "warning: " + warning + '\n';
  }
}

std::function<void(const Progress&)> progress_line(const Options& options) {
  const ScheduleRules& rules = rules_of(options.schedule);
  const bool in_lockstep = options.window == 0 && rules.parallel() && rules.repeatable();
  return [=, updates = std::vector<double>()](const Progress& progress) mutable {
    if (in_lockstep) {
      updates.resize(std::min(updates.size(), progress.iteration - 1)); // A restart counts from 1 again.
      updates.push_back(progress.update);
      if (const std::string warning = diagnose(updates, updates, progress.tolerance); !warning.empty()) {
        warn(warning);
      }
    }
    show_status(!rules.parallel()
                    ? fmt::format("slice {}, {:.1f} s", progress.iteration, progress.seconds)
                    : fmt::format("iteration {}, update {:.1e} (tolerance {:.2g}), {:.1f} s", progress.iteration,
                                  progress.update, progress.tolerance, progress.seconds));
  };
}

std::function<void(std::string_view)> program_output(const Arguments& arguments) {
  return [&stream = arguments.text("json") == "-" ? std::cerr : std::cout](std::string_view text) {
    show_status("");
    stream << text << std::flush;
  };
}

void check_destination(const Arguments& arguments, const std::string& name, const NamesDerived& derives) {
  const Value value = arguments.required(name);
  const fs::path path = value.text;
  std::error_code error;
  if (path == "-") {
    value.fail("needs a file; only --json can go to standard output");
  }
  if (fs::is_directory(path, error) || !path.has_filename()) {
    value.fail(value.text + " is a directory; name a file");
  }
  if (fs::exists(path, error) && !fs::is_regular_file(path, error)) {
    return; // It is a device or a pipe, so writing to it replaces nothing.
  }
  for (const Value& other : arguments.paths_besides(name)) {
    if (resolved(other.text) == resolved(path)) {
      value.fail(fmt::format("{} is also {}, and would be overwritten", value.text, other.origin));
    }
    if (derives && derives(resolved(path.parent_path() / ".") / path.filename(), resolved(other.text))) {
      value.fail(fmt::format("{} is {}, and would be overwritten by a file that goes with {}", other.text, other.origin,
                             value.text));
    }
    if (resolved(other.text / path.filename()) == resolved(path) && (is_result(path) || path.extension() == ".ckpt")) {
      value.fail(fmt::format("{} is a name that {} uses; choose another", value.text, other.origin));
    }
  }
  require_writable_directory(path.has_parent_path() ? path.parent_path() : ".");
}

void check_destinations(const Arguments& arguments) {
  for (const std::string name : {"json", "trace", "report", "csv", "job-script"}) {
    if (arguments.has(name) && (name != "json" || arguments.text(name) != "-")) {
      check_destination(arguments, name, name == "report" ? is_table_of_report : is_journal_of);
    }
  }
  if (arguments.has("report")) {
    require_charts();
  }
}

void check_output_directory(const Arguments& arguments) {
  const fs::path directory = arguments.text("output");
  for (const fs::path& folder :
       arguments.has("output") ? std::vector{directory, directory / "unfinished"} : std::vector<fs::path>{}) {
    const FileNames results = results_in(folder);
    for (const Value& other : arguments.paths_besides("output")) {
      if (const fs::path file = resolved(other.text);
          results.contains(file.filename()) && file == resolved(folder / file.filename())) {
        other.fail(other.text + " is a result in the --output directory, and would be replaced; copy it elsewhere");
      }
    }
  }
}

void detail::print_and_write(const Arguments& arguments, const Described& result, const std::string& summary) {
  const std::string json = arguments.text("json");
  std::cout << (json == "-" ? json_text(result) : summary) << std::flush;
  if (!json.empty() && json != "-") {
    write_file(json, json_text(result));
    announce(arguments, "json");
  }
}

void detail::write_views(const Arguments& arguments, Document document) {
  if (arguments.has("trace")) {
    write_file(arguments.text("trace"), trace_of(std::get<Record>(document)));
    announce(arguments, "trace");
  }
  if (arguments.has("report")) {
    write_report({std::move(document)}, arguments.text("report"));
    announce(arguments, "report");
  }
}

} // namespace parareal::cli
