#include "runtime/kernel/logbook.hpp"

#include "runtime/iteration/slice_state.hpp"

namespace parareal {

void Logbook::open(std::size_t first, std::size_t count) {
  first_ = last_coarse_ = first;
  has_opened_ = true;
  open_.assign(count, {});
  coarse_solves_.assign(count, 0);
  for (SliceLog& log : open_) {
    log.fine_seconds.reserve(usual_solves);
  }
}

void Logbook::close() {
  for (std::size_t i = 0; i < open_.size(); ++i) {
    SliceLog& log = kept.slices.emplace_back(open_[i]);
    log.coarse_seconds = coarse_solves_[i] > 1 ? log.coarse_seconds / static_cast<double>(coarse_solves_[i] - 1)
                                               : log.first_coarse_seconds;
    indices.push_back(first_ + i);
  }
  open_.clear();
}

SliceLog* Logbook::find(std::size_t slice) {
  return slice >= first_ && slice - first_ < open_.size() ? &open_[slice - first_] : nullptr;
}

void Logbook::add_fine(std::size_t slice, double seconds) {
  if (SliceLog* log = find(slice)) {
    log->fine_seconds.push_back(seconds);
  }
}

void Logbook::begin_middle(std::size_t slice) {
  if (SliceLog* log = find(slice)) {
    log->middle_seconds.push_back(0);
  }
}

void Logbook::add_rung(std::size_t slice, double seconds) {
  if (!has_opened_) {
    kept.setup_seconds += seconds;
  } else if (SliceLog* log = find(slice); log != nullptr && !log->middle_seconds.empty()) {
    log->middle_seconds.back() += seconds;
  }
}

void Logbook::add_coarse(std::size_t slice, double seconds) {
  if (SliceLog* log = find(slice)) {
    last_coarse_ = slice;
    (coarse_solves_[slice - first_]++ == 0 ? log->first_coarse_seconds : log->coarse_seconds) += seconds;
  }
}

void Logbook::add_secant(double seconds) {
  if (SliceLog* log = find(last_coarse_)) {
    log->coarse_seconds += seconds;
  }
}

RunLog joined_log(std::span<Logbook> ranks, std::size_t slices) {
  RunLog log{std::vector<SliceLog>(slices), ranks[0].kept.windows, ranks[0].kept.setup_seconds};
  for (Logbook& rank : ranks) {
    for (std::size_t i = 0; i < rank.indices.size(); ++i) {
      log.slices.at(rank.indices[i]) = std::move(rank.kept.slices[i]);
    }
    log.polls = log.polls || rank.kept.polls;
  }
  return log;
}

} // namespace parareal
