// Connects a rank's running iteration to its checkpoint.
#pragma once

#include "runtime/driver/checkpoint.hpp"
#include "runtime/iteration/block.hpp"
#include "runtime/kernel/worker.hpp"

namespace parareal {

/// Keeps track of which of a rank's fine solves the checkpoint lacks, decides when to save them, and restores them.
/// All ranks that share a state must call the members that take a Worker together.
class Saver {
public:
  /// `interval` is in seconds, as `Checkpointing::interval` is. `first_stamp` comes from `random_stamp`.
  Saver(CheckpointStore store, double interval, std::uint64_t first_stamp, Timeline& timeline)
      : store_(std::move(store)), interval_(interval), first_stamp_(first_stamp), timeline_(timeline) {}

  /// Draws the random number from which this run counts the stamps of its saved solves, so that they are far from any
  /// other run's. All ranks of `space` must call this together, and all get the same number.
  [[nodiscard]] static std::uint64_t random_stamp(MPI_Comm space);

  [[nodiscard]] const CheckpointStore& store() const { return store_; }

  /// Starts to track a new window's block, which has nothing to save yet.
  void watch(Block& block) {
    slices_.assign(block.slices().size(), {});
    first_stamp_ += std::uint64_t{1} << 24U; // A window that is solved a second time must not repeat its stamps.
  }
  /// Gives the block those saved solves whose parts are all there and belong together. It adds a warning for each
  /// kind of file that was of no use.
  void restore(Block& block, Worker& worker, std::vector<std::string>& warnings) const;

  /// Notes that the fine solver has finished this slice ahead of the rest of its batch, and saves if a save is due.
  void after_slice(Block& block, Worker& worker, const Slice& slice);
  /// Notes that a whole batch of fine solves has finished, and saves if a save is due.
  void after_batch(Block& block, Worker& worker);
  /// Saves each slice's newest finished solve now, unless the checkpoint has it.
  void save(Block& block);

private:
  /// What the checkpoint has of one slice, by the serial numbers of its solves.
  struct SliceProgress {
    std::size_t saved = 0;                       ///< The slice's `solved` needs no saving while it has this number.
    std::optional<std::size_t> finished_early{}; ///< The slice's `running` solve is finished while it has this number.
  };

  /// Saves if the interval has passed since the last save. The ranks that share a state all decide alike.
  void save_if_due(Block& block, Worker& worker);

  CheckpointStore store_;
  double interval_; ///< The least seconds between saves. If it is negative, it is 100 times the last save's length.
  std::uint64_t first_stamp_; ///< A solve's stamp is this plus its serial number.
  Timeline& timeline_;
  std::vector<SliceProgress> slices_; ///< One for each slice of the block.
  double last_end_ = 0;               ///< When the last save ended, in seconds on the timeline.
  double last_seconds_ = 0;           ///< How long the last save took.
};

} // namespace parareal
