#pragma once

#include "runtime/driver/checkpoint.hpp"
#include "runtime/kernel/block.hpp"
#include "runtime/support/text.hpp"

namespace parareal {

/// Decides when a rank saves its slices, and restores them.
class Saver {
public:
  Saver(CheckpointStore store, double interval, Timeline& timeline)
      : store_(std::move(store)), interval_(interval), timeline_(timeline) {}

  [[nodiscard]] const CheckpointStore& store() const { return store_; }

  /// Adds a warning for each kind of file that was of no use.
  void restore(Block& block, std::vector<std::string>& warnings) const {
    std::vector<std::size_t> missing;
    for (SliceState& state : block.slices()) {
      const auto found = store_.load(state.slice.index, state.solved.input, state.solved.fine);
      state.has_solved = state.fresh = found == CheckpointStore::Found::whole;
      if (found == CheckpointStore::Found::damaged) {
        warnings.push_back(concat(store_.path_of(state.slice.index).string(), " is damaged: slice ", state.slice.index,
                                  " is recomputed"));
      } else if (found == CheckpointStore::Found::missing) {
        missing.push_back(state.slice.index);
      }
    }
    if (!missing.empty()) {
      warnings.push_back(concat(store_.path_of(missing[0]).string(),
                                missing.size() == 1
                                    ? concat(" is missing: slice ", missing[0], " is recomputed")
                                    : concat(" and ", missing.size() - 1, " more up to slice ", missing.back(),
                                             " are missing: these slices are recomputed")));
    }
  }

  void save(Block& block) {
    const double begin = timeline_.now();
    bool saved = false;
    for (SliceState& state : block.slices()) {
      if (state.unsaved) {
        store_.save(state.slice.index, state.solved.input, state.solved.fine);
        state.unsaved = false;
        saved = true;
      }
    }
    if (saved) {
      timeline_.add(Activity::checkpoint, begin);
      last_end_ = timeline_.now();
      last_seconds_ = last_end_ - begin;
    }
  }

  void save_if_due(Block& block) {
    constexpr double work_per_save = 100;
    if (timeline_.now() - last_end_ >= (interval_ < 0 ? work_per_save * last_seconds_ : interval_)) {
      save(block);
    }
  }

private:
  CheckpointStore store_;
  double interval_;
  Timeline& timeline_;
  double last_end_ = 0;
  double last_seconds_ = 0;
};

} // namespace parareal
