#pragma once

#include "runtime/support/backend.hpp"

namespace parareal {

/// Records what one rank does, without allocating.
class Timeline {
public:
  Timeline() { report.events.reserve(capacity); }

  void start_at(double origin) { origin_ = origin; }
  /// Leaves `seconds` out of the run, as if the clock had stood still.
  void skip(double seconds) { origin_ += seconds; }
  [[nodiscard]] double now() const { return backend::now() - origin_; }

  /// Records an activity that ends now. Unbroken stretches of coarse work or waiting become one event.
  void add(Activity activity, double begin, std::size_t level = 0) {
    const double end = now();
    if (end <= begin && activity != Activity::message) {
      return;
    }
    report.totals.at(static_cast<std::size_t>(activity)) += end - begin;
    std::vector<Event>& events = report.events;
    const bool joins = activity == Activity::coarse || activity == Activity::waiting;
    if (joins && !events.empty() && events.back().activity == activity && events.back().level == level &&
        begin - events.back().end < seam) {
      events.back().end = end;
    } else if (events.size() < capacity) {
      events.push_back({activity, begin, end, level});
    }
  }

  /// Marks the fine work since `begin`, which took `seconds`, as thrown away.
  void abandon(double begin, double seconds) {
    report.totals.at(static_cast<std::size_t>(Activity::fine)) -= seconds;
    report.totals.at(static_cast<std::size_t>(Activity::abandoned)) += seconds;
    for (auto event = report.events.rbegin(); event != report.events.rend() && event->end > begin; ++event) {
      if (event->activity == Activity::fine) {
        event->activity = Activity::abandoned;
      }
    }
  }

  RankReport report;

private:
  static constexpr std::size_t capacity = 65536;
  static constexpr double seam = 200e-6;
  double origin_ = 0;
};

} // namespace parareal
