#include "runtime/driver/error_estimate.hpp"

#include "runtime/support/archive.hpp"
#include "runtime/support/collective.hpp"

#include <algorithm>
#include <cmath>

namespace parareal {
namespace {

/// Inputs must differ by this share of the tolerance, or the difference of the fine solver's results may be noise.
constexpr double least_fine_difference = 1e-2;
/// The coarse solver is taken to be smoother, so a leftover of this share of the tolerance shows its gain.
constexpr double least_coarse_difference = 1e-6;
/// A run counts as amplifying if gains above 1 make its estimate this many times larger.
constexpr double least_amplification = 4;
/// The most by which one slice's carried error is scaled up, where the fine solver amplifies more than the coarse one.
constexpr double most_gain_ratio = 2;

/// Moves `state` to `base` + `factor` × (`state` − `base`).
void scale_around(const Vector& base, double factor, Vector& state) {
  std::ranges::transform(base, state, state.begin(),
                         [=](double from, double to) { return from + factor * (to - from); });
}

} // namespace

void ErrorEstimator::watch(Block& block) {
  slices_.assign(block.slices().size(), {});
  scratch_ = block.output_of(slices_.size());
  end_with_error_.clear();
}

void ErrorEstimator::after_solve(Block& block, Worker& worker) {
  for (std::size_t i = 0; i < slices_.size(); ++i) {
    const SliceState& state = block.slices()[i];
    const FineSolve& newer = state.solved;
    const FineSolve& older = state.running; // A finished solve has changed places with the one before it.
    SliceResponse& slice = slices_[i];
    const std::size_t seen = std::exchange(slice.serial, newer.serial);
    if (seen == newer.serial || seen == 0) {
      continue;
    }
    if (const double moved = worker.distance(newer.input, older.input);
        moved > least_fine_difference * state.tolerance) {
      slice.fine_gain = worker.distance(newer.fine, older.fine) / moved;
      slice.coarse_gain = worker.distance(newer.coarse, older.coarse) / moved;
      worker.correct(scratch_, older.fine, newer.coarse, older.coarse, state.slice);
      slice.defect_gain = worker.distance(scratch_, newer.fine) / moved;
    }
  }
}

void ErrorEstimator::measure_leftovers(Block& block, Worker& worker) {
  for (std::size_t i = 0; i < slices_.size(); ++i) {
    const SliceState& state = block.slices()[i];
    const FineSolve& solved = state.solved;
    SliceResponse& slice = slices_[i];
    slice.leftover = state.has_solved ? worker.distance(state.input, solved.input) : 0;
    if (!slice.fine_gain && slice.leftover > 0) { // With one solve, the solution's own motion must stand in.
      const double motion = worker.distance(solved.fine, solved.input);
      const double defect = worker.distance(solved.fine, solved.coarse);
      slice.defect_gain = defect < motion ? defect / motion : 1;
      if (slice.leftover > least_coarse_difference * state.tolerance) {
        slice.coarse_gain = worker.distance(state.coarse, solved.coarse) / slice.leftover;
      }
    }
  }
}

double ErrorEstimator::from_norms(MPI_Comm time, bool incomplete) {
  Vector own;
  for (const SliceResponse& slice : slices_) {
    own.insert(own.end(), {slice.fine_gain.value_or(slice.coarse_gain), slice.defect_gain * slice.leftover});
  }
  std::array<double, 2> largest{}; // As in `at_end_`, the second leaves out all amplification.
  at_end_ = inherited_;
  for (const std::string& bytes : gather(time, encode(own))) {
    decode(bytes, own);
    for (std::size_t i = 0; i < own.size(); i += 2) {
      at_end_ = {std::hypot(own[i] * at_end_[0], own[i + 1]),
                 std::hypot(std::min(own[i], 1.0) * at_end_[1], own[i + 1])};
      largest = {std::max(largest[0], at_end_[0]), std::max(largest[1], at_end_[1])};
    }
  }
  MPI_Bcast(largest.data(), 2, MPI_DOUBLE, 0, time);
  amplifies_ = amplifies_ || (incomplete && largest[0] > 0) || !(largest[0] <= least_amplification * largest[1]);
  return largest[0];
}

double ErrorEstimator::carry(Block& block, Worker& worker, Channel& channel, bool scalable) {
  if (slices_.empty()) {
    return 0;
  }
  Vector& carried = end_with_error_;
  carried = start_with_error_.empty() ? block.slices()[0].input : start_with_error_;
  if (channel.expects_input()) {
    std::ranges::copy(channel.receive().state, carried.begin());
  }
  worker.tolerate_failures(true); // An error that is too large for the coarse solver is an answer too.
  double largest = 0;
  for (std::size_t i = 0; i < slices_.size(); ++i) {
    const SliceState& state = block.slices()[i];
    const SliceResponse& slice = slices_[i];
    // The leftover joins the error before the coarse step, which then gives it the direction that it would take.
    worker.correct(scratch_, carried, state.input, state.solved.input, state.slice);
    if (scalable && slice.defect_gain < slice.coarse_gain) {
      scale_around(carried, slice.defect_gain / slice.coarse_gain, scratch_);
    }
    worker.coarse(scratch_, state.slice, {});
    if (const double gain = slice.fine_gain.value_or(0); scalable && gain > std::max(1.0, slice.coarse_gain)) {
      scale_around(state.coarse, std::min(gain / slice.coarse_gain, most_gain_ratio), scratch_);
    }
    worker.correct(carried, block.output_of(i), scratch_, state.coarse, state.slice);
    largest = std::max(largest, worker.distance(carried, block.output_of(i)));
  }
  worker.tolerate_failures(false);
  channel.send({.state = carried, .last = true});
  largest = worker.take_tolerated_failure().empty() ? largest : HUGE_VAL;
  worker.maximise_in_space({&largest, 1});
  return largest;
}

void ErrorEstimator::end_window(Block& block, bool has_last_slice) {
  inherited_ = at_end_;
  fetched_ = false;
  start_with_error_.clear();
  if (has_last_slice) {
    start_with_error_ = end_with_error_.empty() ? block.output_of(slices_.size() - 1) : end_with_error_;
  }
}

void ErrorEstimator::fetch_inherited(MPI_Comm time, int owner) {
  if (!std::exchange(fetched_, true)) {
    std::string bytes = encode(start_with_error_);
    broadcast(time, owner, bytes);
    decode(bytes, start_with_error_);
  }
}

} // namespace parareal
