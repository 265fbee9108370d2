// Writes the stages of a window into the run's log, and makes a replay follow those of an earlier run.
#pragma once

#include "runtime/iteration/block.hpp"
#include "runtime/kernel/logbook.hpp"

namespace parareal {

/// Watches the stages of one rank in one window.
///
/// A replay runs on a stand-in for the solvers, whose updates are close to the logged ones. Close is not enough where
/// an update is near the tolerance. So if a replay has the same windows as its log, and a schedule with the same
/// iterates, each slice is told after how many solves it settles.
class Stages {
public:
  /// `upper` has the solves of the fine solver. `lowest` is the block that the schedule's loop works on, which is the
  /// same one unless the window has a middle rung. `replay` is null unless the run is a replay.
  Stages(Block& upper, Block& lowest, Logbook& logbook, const Replay* replay, const Partition& window);

  /// Must be called before the first guess of each pass.
  void begin_pass();
  /// Must be called before each run of the schedule's loop.
  void begin_stage();
  /// Must be called after each run of the schedule's loop. In a replay that follows its log, it returns whether the
  /// block's slices had converged by then.
  [[nodiscard]] std::optional<bool> end_stage();
  /// In a replay, what the log says of the present pass.
  [[nodiscard]] std::optional<PassLog> replayed_pass() const;

private:
  /// Tells each slice, by the replayed log, how many fine solves it has before the next stage of this pass, and after
  /// how many solves it settles in that stage.
  void prescribe_solves();

  Block& upper_;
  Block& lowest_;
  Logbook& logbook_;
  const Replay* replay_;
  const WindowLog* replayed_window_ = nullptr; ///< The logged window that holds this window's last slice.
  bool follows_log_ = false;                   ///< Whether the slices settle when the log says so.
  bool has_next_stage_ = false;                ///< Whether the log has another stage in this pass for any slice.
  std::size_t passes_ = 0;                     ///< The passes that have begun.
  std::size_t stages_ = 0;                     ///< The stages of the present pass that have ended.
};

} // namespace parareal
