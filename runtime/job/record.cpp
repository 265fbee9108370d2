#include "job/record.hpp"

#include "job/machine.hpp"
#include "job/spec_json.hpp"
#include "mesh/cross_section.hpp"
#include "sparse/batch_kernel.hpp"

#include <fmt/format.h>
#include <numeric>

namespace parareal {
namespace {

Json timeline_of(const RankReport& rank, std::size_t index) {
  Json timeline{{"rank", index},
                {"finished", rank.finished},
                {"fine_solves", rank.fine_solves},
                {"coarse_solves", rank.coarse_solves},
                {"messages_sent", rank.messages_sent},
                {"messages_received", rank.messages_received}};
  for (std::size_t i = 0; i < activity_names.size(); ++i) {
    timeline["totals"][activity_names.at(i)] = rank.totals.at(i);
  }
  Json& events = timeline["events"] = Json::array();
  const auto to_nanoseconds = [](double seconds) { return std::round(seconds * 1e9) / 1e9; };
  for (const Event& event : rank.events) {
    events.push_back({activity_names.at(static_cast<std::size_t>(event.activity)), to_nanoseconds(event.begin),
                      to_nanoseconds(event.end)});
  }
  return timeline;
}

Json json_of(const CrossSection& section) {
  return {{"plane", fmt::format("{} = {:.4g}", "xyz"[section.normal], section.height)},
          {"columns", section.columns},
          {"low", section.low},
          {"high", section.high},
          {"levels", section.levels}};
}

} // namespace

Json describe_machine() {
  return {{"name", host_name()}, {"processor", processor_name()}, {"cores", core_count()}, {"simd", simd_level()}};
}

Json make_record(const char* backend, const JobSpec& spec, const Setup& setup, const Report& report,
                 const Vector& end_state, double setup_seconds) {
  const Costs& costs = spec.options.costs;
  const double fine = costs.fine > 0 ? costs.fine : report.fine_cost;
  Json record{
      {"format", record_format},
      {"backend", backend},
      {"schedule", name_of(report.schedule)},
      {"ranks", report.ranks},
      {"slices", report.slices},
      {"unknowns", report.unknowns},
      {"converged", report.converged},
      {"stopped", report.stopped},
      {"iterations", report.iterations},
      {"fine_solves", report.fine_solves},
      {"updates", report.updates},
      {"seconds", report.seconds},
      {"setup_seconds", setup_seconds},
      {"cost",
       {{"fine", fine}, {"coarse", costs.coarse > 0 ? costs.coarse : report.coarse_cost}, {"imposed", costs.fine > 0}}},
      {"sequential", {{"seconds", fine * static_cast<double>(report.slices)}, {"basis", "estimated"}}}};
  if (report.schedule == Schedule::async) {
    record["detection_seconds"] = report.detection_seconds;
  }
  if (!report.stopped) {
    const Vector end_field = setup.field_of(end_state);
    const auto [least, most] = std::ranges::minmax(end_field);
    const long double sum = std::accumulate(end_field.begin(), end_field.end(), 0.0L);
    record["final"] = {{"min", least}, {"max", most}, {"mean", static_cast<double>(sum / end_field.size())}};
    if (setup.mesh) {
      record["picture"] = json_of(cross_section(*setup.mesh, end_field));
    }
  }
  std::vector<std::string> warnings = setup.warnings;
  warnings.insert(warnings.end(), report.warnings.begin(), report.warnings.end());
  record["warnings"] = warnings;
  record["options"] = json_of(spec);
  record["versions"] = {{"parareal", PARAREAL_VERSION}};
  record["host"] = describe_machine();
  Json& timelines = record["timelines"] = Json::array();
  for (const RankReport& rank : report.timelines) {
    timelines.push_back(timeline_of(rank, timelines.size()));
  }
  return record;
}

Json trace_of(const Json& record) {
  Json events = Json::array();
  for (const Json& timeline : record.at("timelines")) {
    const int rank = timeline.at("rank");
    const Json track{{"pid", 1}, {"tid", rank + 1}};
    const auto add = [&](Json event) {
      event.update(track);
      events.push_back(std::move(event));
    };
    add({{"ph", "M"}, {"name", "thread_name"}, {"args", {{"name", "rank " + std::to_string(rank)}}}});
    for (const Json& event : timeline.at("events")) {
      const double begin = 1e6 * event[1].get<double>();
      const double end = 1e6 * event[2].get<double>();
      if (event[0] == "message") { // it overlaps other work, so it cannot be a slice of the same track
        add({{"ph", "i"}, {"s", "t"}, {"name", "message"}, {"ts", end}, {"args", {{"sent_us", begin}}}});
      } else {
        add({{"ph", "X"}, {"name", event[0]}, {"ts", begin}, {"dur", end - begin}});
      }
    }
  }
  return {{"traceEvents", std::move(events)}, {"displayTimeUnit", "ms"}};
}

} // namespace parareal
