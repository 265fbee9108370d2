// Signs of life from the ranks of a run with --restarts. A node that is cut off gives no other sign of its loss.
#pragma once

#include "jobs/launch/relay.hpp"

#include <atomic>
#include <thread>

namespace parareal {

/// Sends this process's beats from a thread of its own, which makes no MPI call. Ends the process once no one listens.
class Heartbeat {
public:
  explicit Heartbeat(int ranks);

  void set_rank(int rank) { rank_ = rank; }
  void note_save();
  /// On rank 0, once the checkpoint is this run's own.
  void note_start();

private:
  void send() const;

  std::atomic<int> rank_ = -1;
  std::atomic<double> saved_at_ = -1;
  std::atomic<double> started_at_ = -1;
  std::jthread thread_;
};

/// The launcher's side. Its times are those of `wall_seconds`.
class HeartbeatMonitor {
public:
  explicit HeartbeatMonitor(int ranks);

  void hear(const Beat& beat);
  /// Call it often. Time in which the launcher itself stood still, as in a suspended job, does not count as silence.
  void tick();
  /// How long it has listened.
  [[nodiscard]] double awake() const { return awake_; }
  /// Whether a process that was heard has missed its beats for this long.
  [[nodiscard]] bool has_silent(double seconds) const;

  [[nodiscard]] std::optional<double> started_at() const { return started_at_; }
  /// When the first process fell silent; now, if none was ever heard.
  [[nodiscard]] double lost_at() const;
  /// Such as "rank 3 on n2", for that process.
  [[nodiscard]] std::string first_silent() const;
  /// From the median rank's last save, or from the start, until `lost_at`.
  [[nodiscard]] double unsaved_seconds() const;

private:
  struct LastBeat {
    Beat beat;
    double at = 0;
    double awake = 0;
  };
  [[nodiscard]] const LastBeat& oldest() const;

  double period_;
  std::map<std::pair<std::string, int>, LastBeat> heard_;
  std::optional<double> started_at_;
  double ticked_at_;
  double awake_ = 0;
};

} // namespace parareal
