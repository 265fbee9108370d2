// Reads and writes the JSON files of `calibrate`, `sweep`, `validate` and `paper`. docs/reference/records.md lists
// their main fields.
#include "analysis/document.hpp"

#include "parareal/errors.hpp"

namespace parareal {
namespace {

/// Returns the file's `kind` field, such as "sweep". It is empty for a run record, which has no such field.
std::string kind_of(const JsonNode& json) {
  std::string kind;
  json.if_stored("kind", kind);
  return kind;
}

/// Writes the two fields that open a stored file: the version of its format, and its kind. It reads nothing.
void describe_heading(const JsonNode& json, int format, const char* kind) {
  json.derived("format", format);
  json.derived("kind", kind);
}

/// Reads or writes a run as the two fields PREFIX_iterations and PREFIX_seconds.
void describe_run(const JsonNode& json, const std::string& prefix, PaperComparison::Run& run) {
  json(prefix + "_iterations", run.iterations);
  json(prefix + "_seconds", run.seconds);
}

template <class Result> Result read_as(const JsonNode& json) {
  Result result;
  describe(json, result);
  return result;
}

} // namespace

void describe(const JsonNode& json, Calibration& calibration) {
  describe_heading(json, calibration_format, "calibration");
  describe(json, static_cast<Measurements&>(calibration));
  json.if_stored("warnings", calibration.warnings);
  json("options", calibration.measured_run);
  json("platform_xml", calibration.platform_xml);
  json.if_stored("command", calibration.command);
  if (!json.reading()) { // The fingerprint moves to the end, since new fields go last in a file.
    json.drop("fingerprint");
    json.if_stored("fingerprint", calibration.fingerprint);
  }
  if (json.reading() || !calibration.space_costs.empty()) {
    json.if_stored("space_costs", calibration.space_costs);
  }
}

void describe(const JsonNode& json, RunRow& row) {
  json("basis", row.basis);
  json.if_stored("where", row.where);
  json("schedule", row.schedule);
  json("ranks", row.ranks);
  json("slices", row.slices);
  json("converged", row.converged);
  json("iterations", row.iterations);
  json("fine_solves", row.fine_solves);
  json("seconds", row.seconds);
  json("sequential_seconds", row.sequential_seconds);
  json("speedup", row.speedup);
  json("cost_fine", row.cost_fine);
  json("cost_coarse", row.cost_coarse);
}

void describe(const JsonNode& json, SweepRun& run) {
  json("platform", run.platform);
  json("disturbance", run.disturbance);
  json("seed", run.seed);
  describe(json, static_cast<RunRow&>(run));
  json("model_seconds", run.model_seconds);
  json.if_stored("busy_seconds", run.busy_seconds);
  json.if_stored("warnings", run.warnings);
  json.if_stored("checkpoint_interval", run.checkpoint_interval);
  json.if_stored("restarts", run.restarts);
  json.if_stored("method", run.method);
  json.if_stored("space_ranks", run.space_ranks);
  json.if_stored("seconds_range", run.seconds_range);
  json.if_stored("extrapolated", run.extrapolated);
  json.if_stored("given_iterations", run.given_iterations);
  json.if_stored("ranks_per_node", run.ranks_per_node);
}

void describe(const JsonNode& json, SweepGroup& group) {
  json("platform", group.platform);
  json("disturbance", group.disturbance);
  json("ranks", group.ranks);
  json("slices", group.slices);
  json("schedule", group.schedule);
  json("seeds", group.seeds);
  json("converged", group.converged);
  json("iterations", group.iterations);
  json("fine_solves", group.fine_solves);
  json("seconds", group.seconds);
  json("model_seconds", group.model_seconds);
  json("sequential_seconds", group.sequential_seconds);
  json("cost_fine", group.cost_fine);
  json("cost_coarse", group.cost_coarse);
  json("seconds_min", group.seconds_min);
  json("seconds_max", group.seconds_max);
  json("seconds_deviation", group.seconds_deviation);
  json.derived("speedup", group.speedup());
  json.derived("core_hours", group.core_hours());
  json.if_stored("busy_seconds", group.busy_seconds);
  json.if_stored("checkpoint_interval", group.checkpoint_interval);
  json.if_stored("restarts", group.restarts);
  json.if_stored("method", group.method);
  json.if_stored("space_ranks", group.space_ranks);
  if (json.reading()) { // A group without the next field had no range but that of its seeds.
    group.seconds_range = {group.seconds_min, group.seconds_max};
  }
  json.if_stored("seconds_range", group.seconds_range);
  json.derived("speedup_range", group.converged ? std::optional(group.speedup_range()) : std::nullopt);
  json.derived("core_hours_range", group.core_hours_range());
  json.if_stored("extrapolated", group.extrapolated);
  json.if_stored("given_iterations", group.given_iterations);
  json.if_stored("ranks_per_node", group.ranks_per_node);
}

void describe(const JsonNode& json, Recommendation& recommendation) {
  json("platform", recommendation.platform);
  json("disturbance", recommendation.disturbance);
  json.derived("stay_sequential", !recommendation.time_to_solution);
  json.if_stored("time_to_solution", recommendation.time_to_solution);
  json.if_stored("core_hours", recommendation.core_hours);
  json("text", recommendation.text);
  json.if_stored("space_alone", recommendation.space_alone);
  json.if_stored("by_ranks", recommendation.by_ranks);
  json.if_stored("basis", recommendation.basis);
}

void describe(const JsonNode& json, SweepResult& result) {
  describe_heading(json, sweep_format, "sweep");
  json("runs", result.runs);
  json("groups", result.groups);
  if (!result.recommendations.empty()) {
    json.derived("recommendation", result.recommendations[0]);
  }
  json("recommendations", result.recommendations);
  json("options", result.first_plan);
  json.if_stored("warnings", result.warnings);
  json.if_stored("command", result.command);
}

void describe(const JsonNode& json, ValidationCase& each) {
  json("schedule", each.schedule);
  json("ranks", each.ranks);
  json("slices", each.slices);
  json("basis", each.basis);
  json("converged", each.converged);
  json("simulated_iterations", each.simulated_iterations);
  json("real_iterations", each.real_iterations);
  json("model_seconds", each.model_seconds);
  json("simulated_seconds", each.simulated_seconds);
  json("real_seconds", each.real_seconds);
  json("real_min", each.real_min);
  json("real_max", each.real_max);
  json("real_runs", each.real_runs);
  json.derived("model_error", each.model_error());
  json.derived("simulated_error", each.simulated_error());
  json("real_speedup", each.real_speedup);
  json.if_stored("space_ranks", each.space_ranks);
  json.if_stored("seconds_range", each.seconds_range);
  json.derived("in_range", each.in_range());
  json.if_stored("replayed_seconds", each.replayed_seconds);
  json.derived("cost_error", each.cost_error());
  json.derived("simulator_error", each.simulator_error());
  json.derived("too_short", each.too_short());
  json.if_stored("machine", each.machine);
}

void describe(const JsonNode& json, MessageCase& message) {
  json("bytes", message.bytes);
  json("real_seconds", message.real_seconds);
  json("simulated_seconds", message.simulated_seconds);
  json("line_seconds", message.line_seconds);
}

void describe(const JsonNode& json, PublishedExtras& extras) {
  json("messages", extras.messages);
  json("assumptions", extras.assumptions);
  json("paper", extras.paper);
}

void describe(const JsonNode& json, ValidationResult& result) {
  describe_heading(json, validation_format, "validation");
  json("verdict", result.verdict);
  json("cases", result.cases);
  json.if_stored("warnings", result.warnings);
  json("calibrations", result.calibrations);
  json("records", result.records);
  json("largest_error", result.largest_error);
  json("passed", result.passed);
  json("converged", result.converged);
  json.if_stored("command", result.command);
  json.if_stored("largest_model_error", result.largest_model_error);
  json.if_stored("model_passed", result.model_passed);
  json.if_stored("published", result.published);
}

void describe(const JsonNode& json, PaperComparison& row) {
  json("table", row.table);
  json("ranks", row.ranks);
  json("sequential_seconds", row.sequential_seconds);
  describe_run(json, "paper_sync", row.paper.sync);
  describe_run(json, "paper_async", row.paper.async);
  for (const auto& [label, runs] :
       {std::pair<std::string, PaperComparison::Runs*>{"simulated", &row.simulated}, {"fitted", &row.fitted}}) {
    describe_run(json, label + "_sync", runs->sync);
    describe_run(json, label + "_async", runs->async);
    describe_run(json, label + "_eager", runs->eager);
  }
  json.if_stored("cost_coarse", row.cost_coarse);
  json.if_stored("cost_coarse_basis", row.cost_coarse_basis);
  json.if_stored("message_seconds", row.message_seconds);
}

void describe(const JsonNode& json, ResemblingIterations& row) {
  json("ranks", row.ranks);
  json("sync_iterations", row.sync_iterations);
  json("async_iterations", row.async_iterations);
  json("paper_sync_iterations", row.paper_sync_iterations);
  json("paper_async_iterations", row.paper_async_iterations);
}

void describe(const JsonNode& json, PaperResult& result) {
  describe_heading(json, paper_format, "paper");
  json("verdict", result.verdict);
  json("rows", result.rows);
  json.if_stored("command", result.command);
  json.if_stored("resembling", result.resembling);
}

Calibration read_calibration(const std::string& path) {
  Calibration calibration;
  read_json_file(path, "calibration", calibration_format, [&](const JsonNode& json) {
    if (kind_of(json) != "calibration") {
      throw InputError(path + ": not a calibration; 'parareal calibrate' writes one");
    }
    describe(json, calibration);
  });
  return calibration;
}

Document read_document(const std::string& path) {
  static_assert(sweep_format == record_format && validation_format == record_format && paper_format == record_format &&
                    assessment_format == record_format,
                "each kind then needs its own test for a later format");
  Document document;
  read_json_file(path, "run record", record_format, [&](const JsonNode& json) {
    if (const std::string kind = kind_of(json); kind == "validation") {
      document = read_as<ValidationResult>(json);
    } else if (kind == "sweep") {
      document = read_as<SweepResult>(json);
    } else if (kind == "paper") {
      document = read_as<PaperResult>(json);
    } else if (kind == "assessment") {
      document = read_as<AssessmentRecord>(json);
    } else if (!kind.empty()) {
      throw InputError(path + ": a " + kind + " is no run record, nor the JSON of assess, validate, sweep or paper");
    } else if (json.has("timelines")) {
      document = read_as<Record>(json);
    } else {
      throw InputError(path + ": not a run record; --json of solve or simulate writes one");
    }
  });
  return document;
}

ReplaySource read_replay_source(const std::string& path) {
  const Document document = read_document(path);
  if (const auto* assessment = std::get_if<AssessmentRecord>(&document)) {
    return replay_source(*assessment, path);
  }
  if (!std::holds_alternative<Record>(document)) {
    throw InputError(path + ": not a run record or an assessment; --json of solve, simulate or assess writes one");
  }
  return replay_source(std::get<Record>(document), path);
}

Record read_record(const std::string& path) {
  Document document = read_document(path);
  if (!std::holds_alternative<Record>(document)) {
    throw InputError(path + ": not a run record; --json of solve writes one");
  }
  return std::get<Record>(std::move(document));
}

} // namespace parareal
