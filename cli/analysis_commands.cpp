// The commands that analyse a file, a problem or earlier runs: inspect, bounds, check, validate and report.
#include "analysis/bounds.hpp"
#include "analysis/calibration.hpp"
#include "analysis/inspection.hpp"
#include "analysis/published.hpp"
#include "analysis/report.hpp"
#include "analysis/validation_summary.hpp"
#include "cli/console.hpp"
#include "cli/grid.hpp"
#include "cli/handlers.hpp"
#include "cli/receipts.hpp"
#include "cli/typed_options.hpp"
#include "jobs/equations/problems.hpp"
#include "jobs/launch/environment.hpp"
#include "jobs/request/option_table.hpp"
#include "jobs/request/problem_options.hpp"
#include "jobs/running/local_site.hpp"
#include "jobs/running/propagators.hpp"
#include "parareal/self_check.hpp"
#include "runtime/support/limits.hpp"
#include "runtime/support/text.hpp"

#include <algorithm>

namespace parareal::cli {
namespace {

/// Returns the value of an option of inspect that describes a table, if it is given. A flag may begin with NAME=, as it
/// does for solve. A config file's lines of that form are about its own tables, and are passed over.
std::optional<Value> table_option(const Arguments& arguments, const std::string& name) {
  std::optional<Value> found;
  for (const Value& value : arguments.all(name)) {
    const std::size_t equals = value.text.find('=');
    if (equals == std::string::npos || value.origin == "--" + name) {
      if (found) {
        value.fail("given more than once");
      }
      found = equals == std::string::npos ? value : value.sides_at(equals, "a value after NAME=").second;
    }
  }
  return found;
}

/// Does the work of `validate --published`. `limit` is the value of --max-error.
int published_command(const Arguments& arguments, std::optional<double> limit) {
  std::vector<std::string> others =
      names_in(flags_where([](const OptionRow& row) { return row.flag.name != "nodes"; }));
  others.insert(others.end(), {"repeats", "calibration", "mpiexec"});
  if (const auto given =
          std::ranges::find_if(others, [&](const std::string& name) { return arguments.has_flag(name); });
      given != others.end() || !arguments.operands().empty()) {
    throw InputError("--published compares fixed runs, so it takes no " +
                     (given == others.end() ? "records" : "--" + *given));
  }
  check_destinations(arguments);
  const ValidationResult result =
      validate_published(arguments.has("without-paper") ? PaperResult{} : simulate_paper(arguments), limit);
  std::string summary = text_of(validation_tables(result));
  for (const std::string& assumption : result.published.value().assumptions) {
    summary += assumption + '\n';
  }
  deliver(arguments, result, summary + '\n' + result.verdict + '\n');
  return result.passed ? done : failed;
}

} // namespace

int inspect_command(const Arguments& arguments) {
  if (arguments.operands().size() != 1) {
    throw InputError("inspect takes one FILE");
  }
  check_destinations(arguments);
  const std::optional<Value> format = table_option(arguments, "time-format");
  const std::optional<Value> missing = table_option(arguments, "missing");
  Inspection inspection =
      inspect(arguments.operands()[0], {"", format ? binding::time_format(*format) : "",
                                        missing ? std::optional(binding::missing_numbers(*missing)) : std::nullopt});
  if ((format || missing) && !std::holds_alternative<TableSummary>(inspection.content)) {
    (format ? format : missing)->fail("applies only to tables");
  }
  if (arguments.has("message-bytes")) {
    auto* platform = std::get_if<PlatformSummary>(&inspection.content);
    if (platform == nullptr) {
      throw InputError("--message-bytes: applies only to platforms");
    }
    std::vector<std::size_t> sizes;
    std::ranges::transform(arguments.list("message-bytes"), std::back_inserter(sizes),
                           [](const Value& size) { return size.count(0, most_benchmark_bytes); });
    constexpr std::size_t most_pairs = 256;
    platform->messages = simulate_messages(Platform(arguments.operands()[0]), sizes,
                                           arguments.count("pairs", 1, most_pairs).value_or(1));
  } else {
    arguments.refuse({"pairs"}, "needs --message-bytes");
  }
  deliver(arguments, inspection, inspection_text(inspection));
  return done;
}

int bounds_command(const Arguments& arguments) {
  Request request = request_from(arguments, 1);
  request.ranks = static_cast<int>(request.slices); // The theory, and so --auto, takes one slice on each rank.
  check_destinations(arguments);
  const Bounds bounds = convergence_bounds(request);
  std::string summary = fields_text(bounds) +
                        "The two conditions are sufficient, not necessary: Parareal often converges without them.\n";
  for (const std::string& advice : bounds.advice) {
    summary += advice + '\n';
  }
  deliver(arguments, bounds, summary);
  return done;
}

int check_command(const Arguments& arguments) {
  (void)arguments.required("fine-command");
  const Request request = request_from(arguments, 1);
  check_destinations(arguments);
  const LocalRun run = LocalSite().prepare(request, {Purpose::solve});
  const Equations& equations = *run.equations;
  std::ranges::for_each(equations.warnings, warn);
  const CheckResult checked{
      check_problem(*make_local_problem(equations, run.plan), equations.initial, slice_of(request.slice_times(), 0))};
  std::string summary = checked.faults.empty() ? "No fault found.\n" : "";
  for (const std::string& fault : checked.faults) {
    summary += labelled("fault", fault);
  }
  deliver(arguments, checked, summary);
  return checked.faults.empty() ? done : failed;
}

int validate_command(const Arguments& arguments) {
  ValidationRequest validation{.mpiexec = mpiexec_from(arguments), .progress = show_status};
  validation.repeats = arguments.count("repeats", 1, limits::repeats).value_or(validation.repeats);
  validation.seconds_per_round = arguments.has("repeats") ? 0 : validation.seconds_per_round;
  if (const auto limit = arguments.get("max-error")) {
    const bool percent = limit->text.ends_with('%');
    const Value number{limit->text.substr(0, limit->text.size() - (percent ? 1 : 0)), limit->origin};
    if (!percent && number.real() > 1) {
      limit->fail("is ambiguous; write a share such as 0.1, or a percentage such as 10%");
    }
    validation.error_limit = number.within(0, 1e6) / (percent ? 100 : 1);
  }
  if (arguments.has("published")) {
    return published_command(arguments, validation.error_limit);
  }
  arguments.refuse({"without-paper"}, "needs --published");
  for (const Value& path : arguments.all("calibration")) {
    validation.calibrations.push_back(read_calibration(path.text));
  }
  if (!arguments.has("program")) { // Otherwise the operands are the program's arguments.
    std::ranges::transform(arguments.operands(), std::back_inserter(validation.records), read_record);
  }
  if (validation.records.empty()) {
    require_whole_job();
    const int started = in_mpi_job() ? size_of(MPI_COMM_WORLD) : 2;
    const std::vector<Value> ranks =
        arguments.has("ranks") ? arguments.list("ranks") : std::vector<Value>{{std::to_string(started), "--ranks"}};
    for (const Arguments& point : vary_split_and_schedule(vary({arguments}, "ranks", ranks), arguments)) {
      validation.requests.push_back(request_from(point, 1));
      if (in_mpi_job() && validation.requests.back().ranks > started) {
        point.required("ranks").fail(concat("is more than the ", started, " ranks that the launcher started"));
      }
    }
    require_use_of_levels(arguments, validation.requests);
  } else if (validation.calibrations.empty()) {
    throw InputError("run records need the --calibration that 'parareal calibrate' made on their machine");
  }
  check_destinations(arguments);
  const ValidationResult result = validate(validation);
  deliver(arguments, result, text_of(validation_tables(result)) + result.verdict + '\n');
  return !result.passed ? failed : result.converged ? done : not_converged;
}

int report_command(const Arguments& arguments) {
  if (arguments.operands().empty()) {
    throw InputError("report needs at least one RECORD");
  }
  std::vector<Document> documents;
  std::ranges::transform(arguments.operands(), std::back_inserter(documents), read_document);
  const Value path = arguments.required("output");
  check_destination(arguments, "output", is_table_of_report);
  check_destinations(arguments);
  require_charts();
  write_report(documents, path.text);
  deliver(arguments, WrittenReport{path.text}, labelled("report", path.text));
  return done;
}

} // namespace parareal::cli
