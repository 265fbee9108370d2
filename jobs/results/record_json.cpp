// Lists the JSON fields of a record and of its parts.
#include "jobs/results/log_json.hpp"
#include "jobs/results/record.hpp"
#include "system/json.hpp"

#include <cmath>

namespace parareal {

void describe(const JsonNode& json, Activity& activity) {
  static const std::vector<std::string> names(activity_names.begin(), activity_names.end());
  json.one_of(names, activity);
}

/// An event is the array [activity, begin, end], with its level added if it has one. Times are rounded to nanoseconds.
void describe(const JsonNode& json, Event& event) {
  const auto to_nanoseconds = [](double seconds) { return std::round(seconds * 1e9) / 1e9; };
  Event rounded{event.activity, to_nanoseconds(event.begin), to_nanoseconds(event.end), event.level};
  Event& chosen = json.reading() ? event : rounded;
  if (json.reading() ? json.size(0) > 3 : event.level > 0) {
    json.tuple(chosen.activity, chosen.begin, chosen.end, chosen.level);
  } else {
    json.tuple(chosen.activity, chosen.begin, chosen.end);
  }
}

void describe(const JsonNode& json, Picture& picture) {
  json("plane", picture.plane);
  json("columns", picture.columns);
  json("low", picture.low);
  json("high", picture.high);
  json("levels", picture.levels);
  json.if_stored("pixel_size", picture.pixel_size);
  if (picture.pixel_size) {
    json("corner", picture.corner);
  }
}

void describe(const JsonNode& json, ProbeCurve& curve) {
  json("name", curve.name);
  json("times", curve.times);
  json("values", curve.values);
}

void describe(const JsonNode& json, Extent& extent) {
  json("size", extent.size);
  json("change", extent.change);
  json("min", extent.least);
  json("max", extent.most);
}

void describe(const JsonNode& json, Loss& loss) {
  json("at", loss.at);
  json("what", loss.what);
  json("hosts", loss.hosts);
  json("ranks_left", loss.ranks_left);
  json("iterations", loss.iterations);
  json("unsaved_seconds", loss.unsaved_seconds);
  json("pause_seconds", loss.pause_seconds);
}

void describe(const JsonNode& json, ReplayDetails& replay) {
  json("source", replay.source);
  json.member("from").one_of({"record", "assessment", "iterations"}, replay.from);
  json("extrapolated", replay.extrapolated);
}

void describe(const JsonNode& json, Record::Statistics& statistics) {
  json("min", statistics.min);
  json("max", statistics.max);
  json("mean", statistics.mean);
}

namespace {

/// Reads or writes the array of timelines. In a simulation's record, each one also names its host.
void describe_timelines(const JsonNode& json, Record& record) {
  record.timelines.resize(json.size(record.timelines.size()));
  for (std::size_t rank = 0; rank < record.timelines.size(); ++rank) {
    const JsonNode timeline = json.element(rank);
    RankReport& report = record.timelines[rank];
    timeline.derived("rank", rank);
    timeline("finished", report.finished);
    timeline("fine_solves", report.fine_solves);
    timeline("coarse_solves", report.coarse_solves);
    timeline("messages_sent", report.messages_sent);
    timeline("messages_received", report.messages_received);
    for (std::size_t i = 0; i < activity_names.size(); ++i) {
      timeline.member("totals").if_stored(activity_names.at(i), report.totals.at(i));
    }
    timeline("events", report.events);
    if (record.simulated) {
      record.simulated->hosts.resize(record.timelines.size());
      timeline("host", record.simulated->hosts[rank]);
    }
  }
}

/// Reads or writes a list of named values as an object, whose members keep the list's order.
template <class T> void describe_members(const JsonNode& json, std::vector<std::pair<std::string, T>>& members) {
  for (const std::string& name : json.keys()) {
    members.emplace_back(name, T{});
  }
  for (auto& [name, value] : members) {
    json(name, value);
  }
}

void describe_simulation(const JsonNode& json, SimulationDetails& simulated) {
  json.derived("numerics", simulated.modes ? Numerics::reduced : Numerics::full);
  json.if_stored("modes", simulated.modes);
  const JsonNode platform = json.member("platform");
  platform("name", simulated.platform);
  platform.if_stored("hosts_used", simulated.hosts_used);
  platform.member("placement").one_of({"packed", "spread"}, simulated.spread);
  platform("hostfile", simulated.hostfile);
  platform("neutral_network", simulated.neutral_network);
  platform("config", simulated.config);
}

} // namespace

void describe(const JsonNode& json, Record& record) {
  json.derived("format", record_format);
  bool simulated = record.simulated.has_value();
  json.member("backend").one_of({"mpi", "smpi"}, simulated);
  if (simulated && json.reading()) {
    record.simulated = SimulationDetails{};
  }
  json("schedule", record.schedule);
  json("ranks", record.ranks);
  json("slices", record.slices);
  json("unknowns", record.unknowns);
  json("converged", record.converged);
  json("stopped", record.stopped);
  json("iterations", record.iterations);
  json("fine_solves", record.fine_solves);
  json("updates", record.updates);
  json("seconds", record.seconds);
  json("setup_seconds", record.setup_seconds);
  json.member("cost")("fine", record.cost.fine);
  json.member("cost")("coarse", record.cost.coarse);
  json.member("cost")("imposed", record.cost.imposed);
  json.member("sequential")("seconds", record.sequential.seconds);
  json.member("sequential").member("basis").one_of({"estimated", "measured"}, record.sequential.measured);
  if (rules_of(record.schedule).never_waits()) {
    json.if_stored("detection_seconds", record.detection_seconds);
  }
  json.if_stored("final", record.final);
  json.if_stored("picture", record.picture);
  json("warnings", record.warnings);
  describe_options(json.member("options"), record.plan);
  describe_members(json.member("versions"), record.versions);
  json("host", record.host);
  describe_timelines(json.member("timelines"), record);
  if (simulated) {
    describe_simulation(json, *record.simulated);
  } else {
    json.if_stored("batched", record.batched);
    json.if_stored("peak_bytes_per_rank", record.peak_bytes_per_rank);
  }
  json.if_stored("error_vs_sequential", record.error_vs_sequential);
  json.if_stored("results", record.results);
  json.if_stored("command", record.command);
  if (json.reading()) { // A record without the field `tolerance` used the option's value.
    record.tolerance = record.plan.options.tolerance;
  }
  json.if_stored("tolerance", record.tolerance);
  if (json.reading() || record.extent.size > 0) {
    json.if_stored("solution", record.extent);
  }
  json.derived("restarts", record.losses.size());
  json.if_stored("losses", record.losses);
  if (json.reading() ? json.has("probes") : !record.probes.empty()) {
    describe_members(json.member("probes"), record.probes);
    json("probe_curves", record.probe_curves);
  }
  json.if_stored("time_step_error", record.time_step_error);
  json.if_stored("notes", record.notes);
  json.if_stored("coarse_modes", record.coarse_modes);
  json.if_stored("basis_seconds", record.basis_seconds);
  if (record.plan.automatic) {
    json.if_stored("auto_reason", record.plan.reason);
  }
  if (rules_of(record.schedule).has_levels()) {
    json("levels", record.levels);
    json("cycles", record.cycles);
  }
  json.if_stored("space_ranks", record.space_ranks);
  if (json.reading() ? json.has("error_estimate") : !record.stopped) { // JSON has no infinity, so that is null.
    std::optional estimate =
        std::isfinite(record.error_estimate) && !json.reading() ? std::optional(record.error_estimate) : std::nullopt;
    json("error_estimate", estimate);
    record.error_estimate = estimate.value_or(HUGE_VAL);
  }
  if (json.reading() ? json.has("ladder") : record.ladder.exists()) {
    json("ladder", record.ladder);
  }
  if (record.ladder.fine_tolerance > 0) { // Only an adaptive solver's run chooses its own slices.
    json.if_stored("times", record.times);
  }
  if (json.reading() || record.by_component) {
    json.if_stored("by_component", record.by_component);
  }
  if (json.reading() || record.resumed) {
    json.if_stored("resumed", record.resumed);
  }
  if (json.reading() || !record.log.slices.empty()) {
    json.if_stored("log", record.log);
  }
  json.if_stored("replay", record.replay);
  json.if_stored("seconds_range", record.seconds_range);
  if (record.seconds_range && record.has_speedup()) {
    json.derived("speedup", record.speedup());
    json.derived("speedup_range", record.speedup_range());
  }
}

} // namespace parareal
