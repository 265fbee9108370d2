// A rank's clock, and the record of what it spends its time on.
#pragma once

#include "runtime/kernel/logbook.hpp"
#include "runtime/support/backend.hpp"

namespace parareal {

/// Records what one rank does, and when, in a RankReport. It allocates for that only in its constructor.
class Timeline {
public:
  Timeline() { report.events.reserve(capacity); }

  /// Makes `origin`, a time from `backend::now`, the run's time zero.
  void start_at(double origin) { origin_ = origin; }
  /// Leaves `seconds` out of the run, as if the clock had stood still.
  void skip(double seconds) { origin_ += seconds; }
  /// The seconds since the run's start, real or simulated.
  [[nodiscard]] double now() const { return backend::now() - origin_; }

  /// Records an activity that lasted from `begin` until now. An unbroken stretch of cheap solves or of waiting becomes
  /// one event. `level` is as in `Event::level`.
  void add(Activity activity, double begin, std::size_t level = 0) {
    const double end = now();
    if (end <= begin && activity != Activity::message) {
      return;
    }
    report.totals.at(static_cast<std::size_t>(activity)) += end - begin;
    std::vector<Event>& events = report.events;
    const bool joins = activity == Activity::coarse || activity == Activity::waiting || activity == Activity::middle ||
                       activity == Activity::search;
    if (joins && !events.empty() && events.back().activity == activity && events.back().level == level &&
        begin - events.back().end < longest_joined_gap) {
      events.back().end = end;
    } else if (events.size() < capacity) {
      events.push_back({activity, begin, end, level});
    }
  }

  /// Relabels the fine work since the time `begin` as abandoned. `seconds` is how much fine work that was.
  void abandon(double begin, double seconds) {
    report.totals.at(static_cast<std::size_t>(Activity::fine)) -= seconds;
    report.totals.at(static_cast<std::size_t>(Activity::abandoned)) += seconds;
    for (auto event = report.events.rbegin(); event != report.events.rend() && event->end > begin; ++event) {
      if (event->activity == Activity::fine) {
        event->activity = Activity::abandoned;
      }
    }
  }

  RankReport report; ///< What has been recorded so far. Callers update its counters directly.
  Logbook logbook;   ///< What each of the rank's slices has cost, for replays.

private:
  static constexpr std::size_t capacity = 65536; ///< The most events that are kept.
  static constexpr double longest_joined_gap =
      200e-6;         ///< Events that are less than this many seconds apart count as unbroken.
  double origin_ = 0; ///< The run's time zero, on the clock of `backend::now`.
};

} // namespace parareal
