#pragma once

#include "runtime/driver/checkpoint.hpp"
#include "runtime/kernel/block.hpp"

namespace parareal {

/// Decides when a rank saves its slices, and restores them. Those that take a Worker are collective in space.
class Saver {
public:
  /// `run` is the same on the ranks of a space group, and far from that of any other run.
  Saver(CheckpointStore store, double interval, std::uint64_t run, Timeline& timeline)
      : store_(std::move(store)), interval_(interval), run_(run), timeline_(timeline) {}

  /// Collective in space.
  [[nodiscard]] static std::uint64_t new_run(MPI_Comm space);

  [[nodiscard]] const CheckpointStore& store() const { return store_; }

  /// Takes the slices whose parts all come from one solve. Adds a warning for each kind of file that was of no use.
  void restore(Block& block, Worker& worker, std::vector<std::string>& warnings) const;
  void save(Block& block);
  void save_if_due(Block& block, Worker& worker);

private:
  CheckpointStore store_;
  double interval_;
  std::uint64_t run_;
  Timeline& timeline_;
  double last_end_ = 0;
  double last_seconds_ = 0;
};

} // namespace parareal
