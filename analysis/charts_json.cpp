// Writes the data for a report's charts as the JSON that analysis/page/report.js reads.
#include "analysis/charts.hpp"

namespace parareal {

void describe(const JsonNode& json, Charts::Speedup& point) {
  json("series", point.series);
  json("ranks", point.ranks);
  json("speedup", point.speedup);
}

void describe(const JsonNode& json, Charts::Choice& choice) {
  describe(json, choice.point);
  json("low", choice.range.first);
  json("high", choice.range.second);
  json("recommended", choice.recommended);
}

void describe(const JsonNode& json, Charts::Split& point) {
  json("series", point.series);
  json("space_ranks", point.space_ranks);
  json("seconds", point.seconds);
}

void describe(const JsonNode& json, Charts::Lines::Point& point) {
  json("series", point.series);
  json("x", point.x);
  json("seconds", point.seconds);
}

void describe(const JsonNode& json, Charts::Lines& chart) {
  json("title", chart.title);
  json("x_title", chart.x_title);
  json("points", chart.points);
}

void describe(const JsonNode& json, Charts::RankEvent& each) {
  std::string name = name_of(each.event);
  json.tuple(each.rank, name, each.event.begin, each.event.end);
}

void describe(const JsonNode& json, Charts::Run& run) {
  json("label", run.label);
  json("seconds", run.seconds);
  json("updates", run.updates);
  json("events", run.events);
  json("basis_seconds", run.basis_seconds);
}

void describe(const JsonNode& json, Charts& charts) {
  json("cases", charts.cases);
  json("speedups", charts.speedups);
  json("bounds", charts.bounds);
  json("runs", charts.runs);
  json("picture", charts.picture);
  json("picture_time", charts.picture_time);
  json("tolerance", charts.tolerance);
  json("theory", charts.theory);
  json("probes", charts.probes);
  json("splits", charts.splits);
  json("choices", charts.choices);
  json("lines", charts.lines);
}

} // namespace parareal
