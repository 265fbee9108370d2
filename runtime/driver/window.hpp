// One attempt at a window: a range of consecutive slices that Parareal solves at once.
#pragma once

#include "runtime/driver/run_context.hpp"
#include "runtime/driver/stages.hpp"
#include "runtime/support/collective.hpp"

namespace parareal {

/// One rank's work on one window, apart from the schedule's loop: the set-up, checkpoints, errors, the report and the
/// observers.
class Window {
public:
  /// Only allocates, and sends no message. All ranks must then call `iterate`, `conclude` and `hand_over` together.
  /// `options` are the run's, but may lack its acceleration. `resuming` says to start from the checkpoint.
  Window(RunContext& context, const Options& options, const Partition& partition, const Vector& state, bool resuming);

  /// Starts to listen for the other ranks' messages.
  void open() { channel_->open(); }

  /// Runs the schedule, and again with a tighter tolerance for as long as that brings down an error that is too large.
  /// Returns the first failure of any rank, on all of them.
  Failure iterate();

  /// Whether any rank has added a secant term to an output. All ranks must call it together.
  [[nodiscard]] bool was_accelerated();
  /// The most fine solves that any of this rank's slices has finished.
  [[nodiscard]] std::size_t iterations() const { return block_.iterations(); }

  /// Adds the window to the report, where `earlier_iterations` were spent on an attempt that was given up. All ranks
  /// throw if the fine solver has put off an error that belongs to the solution. Such attempts took `lost_seconds`.
  void conclude(std::size_t earlier_iterations, double lost_seconds);

  /// Shows each slice's end state to the observers, and sets `state` to the window's end state on every rank.
  void hand_over(Vector& state);

private:
  [[nodiscard]] bool is_last_rank() const { return rank_ + 1 == partition_.ranks; }
  /// Whether the tolerance bounds only what each slice adds to the error. That is so for an adaptive solver, whose own
  /// tolerance does no more, and whose results would not repeat closely enough for a tighter one.
  [[nodiscard]] bool has_local_tolerance() const { return context_.problem.stepping().is_adaptive(); }
  /// The block that runs the coarse solver, and that the schedule's loop works on.
  [[nodiscard]] Block& lowest() { return ladder_ ? ladder_->lower() : block_; }

  /// Runs `work` while the channel is open, saves the checkpoint, and closes the channel. Returns the first failure of
  /// any rank, on all of them. The report then says whether the run was stopped.
  Failure run_pass(const std::function<void()>& work);

  /// Lets a new channel save the checkpoint while it waits. `staged` says that it carries the stages of a ladder.
  void set_up_channel(bool staged);
  /// Replaces the closed channel with an open one, for another pass. The worker's reference to it stays valid.
  void reopen(ScheduleRules::Delivery delivery, bool staged);

  /// Sets `tolerance_` and `error_` on all ranks, with a sweep of the coarse solver if errors seem to grow. Returns the
  /// first failure of any rank.
  Failure estimate_error();
  /// Sets `error_` on all ranks by a sweep of the coarse solver. Returns the first failure of any rank.
  Failure carry_errors();

  /// Sets the callbacks through which the iteration reports its progress and saves its checkpoint.
  void attach_hooks();

  /// Gives each slice its first input, from the coarse solver alone or with the corrections in a checkpoint. Under
  /// `sequential` and `multilevel` it only restores the checkpoint, since their loops set the inputs themselves.
  void start();

  /// Makes the first guess and runs the schedule's loop. Returns whether the rank's slices have converged.
  bool run_schedule();

  /// Completes the logs of the window and of this rank's slices. Earlier attempts at it took `lost_seconds`.
  void close_log(double lost_seconds);

  /// Saves what the checkpoint still lacks, if there is a checkpoint. A failure raises the alarm, and is returned.
  Failure save();

  /// Throws the error that the fine solver has put off in the last solve of one of this rank's slices, if any.
  void raise_first_fine_error();

  /// Adds a warning for the first error that the fine solver has put off on any rank. In a run that has not converged,
  /// the error may only come from a poor input, so it does not end the run.
  void warn_of_first_fine_error();

  RunContext& context_;
  const Options& options_;
  Timeline& timeline_;
  MPI_Comm comm_; ///< The time communicator.
  std::size_t rank_;
  Partition partition_;
  ScheduleRules rules_;
  const Vector& start_;            ///< The state at the window's start.
  std::optional<Channel> channel_; ///< It is never empty. Each pass has a new one.
  Worker worker_;
  Block block_;
  WindowContext window_;
  std::optional<Ladder> ladder_;        ///< It is empty unless the window has a middle rung.
  std::optional<Stages> stages_;        ///< It is never empty, but needs the ladder to be made first.
  std::vector<PassLog> passes_;         ///< What has followed each pass so far.
  bool converged_ = false;              ///< Whether this rank's slices have converged.
  bool again_ = false;                  ///< Whether the schedule is running again, with a tighter tolerance.
  double tolerance_ = 0;                ///< The tolerance for the window's whole solution, before any tightening.
  double error_ = 0;                    ///< The estimated distance of the window's solution from the sequential one.
  std::optional<double> settled_since_; ///< Under `async`: since when all of the block's slices have been settled.
};

} // namespace parareal
