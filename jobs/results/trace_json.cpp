// Writes a run's timelines in the Trace Event format, for --trace.
#include "jobs/results/record.hpp"
#include "system/json.hpp"

namespace parareal {
namespace {

/// One entry of a trace. Each rank has a track of its own.
struct TraceEvent {
  std::size_t rank = 0;
  const Event* event = nullptr; ///< If it is null, the entry gives the rank's track its name.
};

void describe(const JsonNode& json, TraceEvent& traced) {
  constexpr double microseconds = 1e6;
  if (const Event* event = traced.event; event == nullptr) {
    json.derived("ph", "M");
    json.derived("name", "thread_name");
    json.member("args").derived("name", "rank " + std::to_string(traced.rank));
  } else if (event->activity == Activity::message) {
    // A message overlaps other work, so it is shown as an instant and not as a stretch of the track.
    json.derived("ph", "i");
    json.derived("s", "t");
    json.derived("name", event->activity);
    json.derived("ts", microseconds * event->end);
    json.member("args").derived("sent_us", microseconds * event->begin);
  } else {
    json.derived("ph", "X");
    json.derived("name", name_of(*event));
    json.derived("ts", microseconds * event->begin);
    json.derived("dur", microseconds * event->end - microseconds * event->begin);
  }
  json.derived("pid", 1);
  json.derived("tid", traced.rank + 1);
}

struct Trace {
  std::vector<TraceEvent> events;
};

void describe(const JsonNode& json, Trace& trace) {
  json("traceEvents", trace.events);
  json.derived("displayTimeUnit", "ms");
}

} // namespace

std::string trace_of(const Report& report) {
  Trace trace;
  for (std::size_t rank = 0; rank < report.timelines.size(); ++rank) {
    trace.events.push_back({rank, nullptr});
    for (const Event& event : report.timelines[rank].events) {
      trace.events.push_back({rank, &event});
    }
  }
  return json_line(trace);
}

} // namespace parareal
