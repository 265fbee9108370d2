#include "runtime/driver/stages.hpp"

namespace parareal {

Stages::Stages(Block& upper, Block& lowest, Logbook& logbook, const Replay* replay, const Partition& window)
    : upper_(upper), lowest_(lowest), logbook_(logbook), replay_(replay) {
  if (replay == nullptr) {
    return;
  }
  std::size_t end = 0;
  for (const WindowLog& logged : replay->log.windows) {
    if (end += logged.slices; end >= window.first + window.slices) {
      replayed_window_ = &logged;
      follows_log_ = replay->has_same_iterates && !logged.passes.empty() && logged.slices == window.slices &&
                     end == window.first + window.slices;
      break;
    }
  }
}

void Stages::begin_pass() {
  ++passes_;
  stages_ = 0;
  prescribe_solves();
  for (SliceState& state : replay_ != nullptr ? lowest_.slices() : std::span<SliceState>()) {
    state.slack_share = replay_->log.slices.at(state.slice.index).slack;
  }
}

void Stages::prescribe_solves() {
  has_next_stage_ = false;
  for (std::size_t i = 0; follows_log_ && i < lowest_.slices().size(); ++i) {
    SliceState& lowest = lowest_.slices()[i];
    std::size_t solves = 0;
    std::size_t fine_solves = 0;
    std::size_t place = 0; // The number of the logged stage within the present pass.
    for (const StageLog& logged : replay_->log.slices.at(lowest.slice.index).stages) {
      const bool in_pass = logged.pass + 1 == passes_;
      solves += logged.pass + 1 < passes_ || (in_pass && place <= stages_) ? logged.updates.size() : 0;
      if (in_pass && place++ == stages_) {
        fine_solves = logged.fine_solves;
        has_next_stage_ = true;
      }
    }
    upper_.slices()[i].prescribed_solves = fine_solves;
    lowest.prescribed_solves = solves;
  }
}

void Stages::begin_stage() {
  for (std::size_t i = 0; i < lowest_.slices().size(); ++i) {
    std::vector<double>& updates = lowest_.slices()[i].updates;
    if (SliceLog* log = logbook_.find(lowest_.slices()[i].slice.index)) {
      log->stages.push_back({passes_ - 1, upper_.slices()[i].solves, updates.empty() ? 0 : updates.back()});
    }
    updates.clear();
  }
}

std::optional<bool> Stages::end_stage() {
  for (SliceState& state : lowest_.slices()) {
    if (SliceLog* log = logbook_.find(state.slice.index)) {
      log->stages.back().updates = state.updates;
      log->slack = state.slack_share;
      log->tolerance = passes_ == 1 ? state.tolerance : log->tolerance;
    }
    state.updates.clear();
  }
  ++stages_;
  prescribe_solves();
  return follows_log_ ? std::optional(!has_next_stage_) : std::nullopt;
}

std::optional<PassLog> Stages::replayed_pass() const {
  if (replay_ == nullptr) {
    return std::nullopt;
  }
  if (replayed_window_ == nullptr || passes_ > replayed_window_->passes.size()) {
    return PassLog{};
  }
  PassLog pass = replayed_window_->passes[passes_ - 1];
  // The logged run ended after its last pass, however large its error was, so the replay must not go on either.
  pass.error = passes_ < replayed_window_->passes.size() ? pass.error : 0;
  return pass;
}

} // namespace parareal
