#include "jobs/launch/heartbeat.hpp"

#include "runtime/support/held_signal.hpp"
#include "runtime/support/median.hpp"
#include "runtime/support/stopwatch.hpp"
#include "runtime/support/text.hpp"

#include <condition_variable>
#include <unistd.h>
#include <utility>

namespace parareal {
namespace {

/// The seconds between two beats of one rank, such that the launcher gets at most 200 beats a second in all.
double period_for(int ranks) { return std::max(0.1, ranks / 200.0); }

} // namespace

Heartbeat::Heartbeat(int ranks) {
  send();
  const HeldSignal held(SIGTERM);
  thread_ = std::jthread([this, period = period_for(ranks)](const std::stop_token& stop) {
    std::mutex mutex;
    std::unique_lock lock(mutex);
    std::condition_variable_any never;
    while (!never.wait_for(lock, stop, std::chrono::duration<double>(period), [&] { return stop.stop_requested(); })) {
      send();
    }
  });
}

void Heartbeat::note_save() { saved_at_ = wall_seconds(); }

void Heartbeat::note_start() {
  started_at_ = wall_seconds();
  send();
}

void Heartbeat::send() const {
  const auto since = [](double moment) { return moment < 0 ? std::nullopt : std::optional(wall_seconds() - moment); };
  if (!send_beat({host_name(), getpid(), rank_, since(started_at_), since(saved_at_)})) {
    _exit(1);
  }
}

HeartbeatMonitor::HeartbeatMonitor(int ranks) : period_(period_for(ranks)), ticked_at_(wall_seconds()) {}

void HeartbeatMonitor::hear(const Beat& beat) {
  const double now = wall_seconds();
  heard_[{beat.host, beat.process}] = {beat, now, awake_};
  if (beat.since_start) {
    started_at_ = std::min(started_at_.value_or(now), now - *beat.since_start);
  }
}

void HeartbeatMonitor::tick() {
  constexpr double longest_tick = 0.25;
  const double now = wall_seconds();
  awake_ += std::min(now - std::exchange(ticked_at_, now), longest_tick);
}

const HeartbeatMonitor::LastBeat& HeartbeatMonitor::oldest() const {
  return std::ranges::min_element(heard_, {}, [](const auto& entry) { return entry.second.at; })->second;
}

bool HeartbeatMonitor::has_silent(double seconds) const {
  return !heard_.empty() && awake_ - oldest().awake > seconds + 2 * period_;
}

double HeartbeatMonitor::lost_at() const {
  return heard_.empty() ? wall_seconds() : std::min(oldest().at + period_ / 2, wall_seconds());
}

std::string HeartbeatMonitor::first_silent() const {
  const Beat& beat = oldest().beat;
  return concat(beat.rank < 0 ? "a rank" : concat("rank ", beat.rank), " on ", beat.host);
}

double HeartbeatMonitor::unsaved_seconds() const {
  if (!started_at_) {
    return 0;
  }
  std::vector<double> saves;
  for (const auto& [process, heard] : heard_) {
    saves.push_back(heard.beat.since_save ? heard.at - *heard.beat.since_save : *started_at_);
  }
  return std::max(lost_at() - median(saves), 0.0);
}

} // namespace parareal
