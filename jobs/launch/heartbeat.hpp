// Lets the launcher notice lost ranks in a run with --restarts. Each rank sends a regular sign of life, called a beat,
// because a node that is cut off gives no other sign of its loss.
#pragma once

#include "jobs/launch/relay.hpp"

#include <atomic>
#include <thread>

namespace parareal {

/// Sends this rank's beats to the launcher, from a thread of its own that makes no MPI call. It ends the process once
/// no one listens.
class Heartbeat {
public:
  /// Starts beating. The more `ranks` the run has, the less often each of them beats.
  explicit Heartbeat(int ranks);

  /// Puts this process's rank into later beats. Call it once MPI has started.
  void set_rank(int rank) { rank_ = rank; }
  /// Notes that this rank saves a checkpoint now, so that the launcher can tell how much work a loss costs.
  void note_save();
  /// Tells the launcher that the run has begun. Rank 0 calls it once the checkpoint directory is this run's own.
  void note_start();

private:
  void send() const;

  std::atomic<int> rank_ = -1;
  /// When this rank last saved, by `wall_seconds`, or −1 before its first save.
  std::atomic<double> saved_at_ = -1;
  std::atomic<double> started_at_ = -1; ///< When the run began, by `wall_seconds`, or −1 until `note_start`.
  std::jthread thread_;
};

/// Collects the ranks' beats in the launcher, and tells which rank has fallen silent and when. Its moments are on the
/// clock of `wall_seconds`.
class HeartbeatMonitor {
public:
  /// The number of `ranks` tells the monitor how often to expect each one's beat.
  explicit HeartbeatMonitor(int ranks);

  /// Notes a beat that has just arrived.
  void hear(const Beat& beat);
  /// Advances the monitor's count of listening time. Call it several times a second. Time in which the launcher itself
  /// stood still, as in a suspended Slurm job, does not count as silence.
  void tick();
  /// The seconds for which the monitor has listened, without the time in which the launcher stood still.
  [[nodiscard]] double awake() const { return awake_; }
  /// Whether a process that was once heard has missed its beats for this many seconds.
  [[nodiscard]] bool has_silent(double seconds) const;

  /// When rank 0 began the run, or nothing if it has not said so.
  [[nodiscard]] std::optional<double> started_at() const { return started_at_; }
  /// When the first process fell silent. It is the present moment if none was ever heard.
  [[nodiscard]] double lost_at() const;
  /// Names the process that has been silent the longest, as in "rank 3 on n2". At least one must have been heard.
  [[nodiscard]] std::string first_silent() const;
  /// The seconds of work that a loss costs the median rank: from its last save, or from the start, until `lost_at`.
  [[nodiscard]] double unsaved_seconds() const;

private:
  /// The latest beat of one process.
  struct LastBeat {
    Beat beat;
    double at = 0;    ///< When it arrived.
    double awake = 0; ///< The monitor's listening time when it arrived.
  };
  /// The latest beat of the process that has been silent the longest.
  [[nodiscard]] const LastBeat& oldest() const;

  double period_; ///< The seconds between two beats of one process.
  /// Each process's latest beat, by its host's name and its process id.
  std::map<std::pair<std::string, int>, LastBeat> heard_;
  std::optional<double> started_at_;
  double ticked_at_;
  double awake_ = 0;
};

} // namespace parareal
