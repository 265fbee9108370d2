// Writes the results of `parareal predict`, `bounds` and `inspect` as JSON. They are never read back.
#include "analysis/bounds.hpp"
#include "analysis/inspection.hpp"
#include "analysis/prediction.hpp"

namespace parareal {

void describe(const JsonNode& json, Prediction& prediction) {
  json.derived("basis", "modelled");
  json("sequential", prediction.sequential);
  json("ideal", prediction.ideal);
  json("sync", prediction.sync);
  json("pipelined", prediction.pipelined);
  json("eager", prediction.pipelined);
  json("async", prediction.async);
  json("async_iterations", prediction.async_iterations);
  if (prediction.middle_rounds) {
    json("middle_rounds", *prediction.middle_rounds);
  } else {
    json("overhead", prediction.overhead);
    json("message_seconds", prediction.message_seconds);
    json("async_gain_bound", prediction.async_gain_bound);
    json("sync_speedup_limit", prediction.sync_speedup_limit);
    json("async_speedup_limit", prediction.async_speedup_limit);
    json("async_gain_limit", prediction.async_gain_limit);
  }
  json.derived("sync_speedup", prediction.sequential / prediction.sync);
  json.derived("pipelined_speedup", prediction.sequential / prediction.pipelined);
  json.derived("async_speedup", prediction.sequential / prediction.async);
  json.if_stored("implied_overhead", prediction.implied_overhead);
  json.if_stored("command", prediction.command);
  json("warnings", prediction.warnings);
  json.if_stored("basis_seconds", prediction.basis_seconds);
  json.if_stored("iterations", prediction.iterations);
  json.if_stored("auto_reason", prediction.auto_reason);
  json("multilevel", prediction.multilevel);
  json.derived("multilevel_speedup", prediction.sequential / prediction.multilevel);
  json.if_stored("recommendation", prediction.recommendation);
}

void describe(const JsonNode& json, Bounds& bounds) {
  json.derived("basis", "modelled");
  json("norm", bounds.norm);
  json("slices", bounds.slices);
  json("coarse_norm", bounds.norms.coarse);
  json("difference_norm", bounds.norms.difference);
  json.derived("alpha", bounds.alpha());
  json.derived("alpha_async", bounds.alpha_async());
  json.derived("sync_condition_holds", bounds.sync_condition());
  json.derived("async_condition_holds", bounds.async_condition());
  json("modal_alpha", bounds.modal_alpha);
  json("modal_alpha_async", bounds.modal_alpha_async);
  json.derived("predicted_iterations", bounds.predicted_iterations());
  json("predicted_from", bounds.predicted_from);
  json("predicted_updates", bounds.predicted_updates);
  json("speedup_bound", bounds.speedup_bound);
  json("advice", bounds.advice);
  json("warnings", bounds.warnings);
  json.if_stored("command", bounds.command);
  json("tolerance", bounds.tolerance);
  json.if_stored("coarse_modes", bounds.coarse_modes);
  json.if_stored("auto_reason", bounds.auto_reason);
}

void describe(const JsonNode& json, Box& box) {
  json.member("min").tuple(box.low[0], box.low[1], box.low[2]);
  json.member("max").tuple(box.high[0], box.high[1], box.high[2]);
}

void describe(const JsonNode& json, MeshSummary::Group& group) {
  json("tag", group.tag);
  json("name", group.name);
  json(group.member_kind, group.members);
}

void describe(const JsonNode& json, SimulatedMessage& message) {
  json("bytes", message.bytes);
  json("seconds", message.seconds);
  json("bandwidth", message.bandwidth);
  json("seconds_within_node", message.seconds_within_node);
}

void describe(const JsonNode& json, PlatformSummary::Group& group) {
  json("first", group.first);
  json("hosts", group.hosts);
  json("cores", group.cores);
  json("speed", group.speed);
  json("unusable", group.unusable);
  json("last", group.last);
}

namespace {

/// Writes the whole JSON object of an inspection. Each kind of file has its own overload, which also places the
/// inspection's warnings and command line among the fields.
void describe_summary(const JsonNode& json, MeshSummary& mesh, Inspection& inspection) {
  json.derived("kind", "mesh");
  json("file_format", mesh.file_format);
  json("dimension", mesh.dimension);
  json("vertices", mesh.vertices);
  json("cells", mesh.cells);
  json("volume", mesh.volume);
  json("unused_nodes", mesh.unused_nodes);
  json("outer_facets", mesh.outer_facets);
  json("untagged_outer_facets", mesh.untagged_outer_facets);
  json("untagged_facets", mesh.untagged_facets);
  json("boundaries", mesh.boundaries);
  json("regions", mesh.regions);
  json("warnings", inspection.warnings);
  json.if_stored("command", inspection.command);
  json.derived("parts", mesh.layout.parts.size());
  json("coincident_nodes", mesh.layout.coincident_nodes.count);
  json("overlapping_cells", mesh.layout.overlapping_cells.count);
  json("bounding_box", mesh.layout.box);
}

void describe_summary(const JsonNode& json, MatrixSummary& matrix, Inspection& inspection) {
  json.derived("kind", "matrix");
  json("file_format", matrix.file_format);
  json("rows", matrix.rows);
  json("cols", matrix.columns);
  json("nonzeros", matrix.nonzeros);
  json("frobenius", matrix.frobenius);
  json.if_stored("command", inspection.command);
}

void describe_summary(const JsonNode& json, PlatformSummary& platform, Inspection& inspection) {
  json.derived("kind", "platform");
  json("hosts", platform.hosts);
  json("cores", platform.cores);
  json("warnings", inspection.warnings);
  json.if_stored("host_groups", platform.groups);
  json.if_stored("network_model", platform.network_model);
  json.if_stored("command", inspection.command);
  json.if_stored("messages", platform.messages);
}

void describe_summary(const JsonNode& json, TableSummary& table, Inspection& inspection) {
  json.derived("kind", "table");
  json("file_format", table.file_format);
  json("rows", table.rows);
  json.if_stored("start", table.start);
  json("typical_year", table.typical_year);
  json("first", table.first);
  json("last", table.last);
  json("step", table.step);
  json.if_stored("default_column", table.default_column);
  json("columns", table.columns);
  json("gaps", table.gaps);
  json("warnings", inspection.warnings);
  json.if_stored("command", inspection.command);
}

} // namespace

void describe(const JsonNode& json, TableSummary::Column& column) {
  json("number", column.number);
  json("name", column.name);
  json("first", column.first);
  json("min", column.min);
  json("max", column.max);
  json("missing", column.missing);
}

void describe(const JsonNode& json, TableSummary::Gap& gap) {
  json("line", gap.line);
  json("from", gap.from);
  json("seconds", gap.seconds);
}

void describe(const JsonNode& json, Inspection& inspection) {
  std::visit([&](auto& summary) { describe_summary(json, summary, inspection); }, inspection.content);
}

} // namespace parareal
