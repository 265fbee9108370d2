#include "runtime/driver/error_estimate.hpp"

#include "runtime/iteration/middle_rule.hpp"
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
constexpr double most_gain_ratio = 1000;
/// Two inputs are too far apart to show a gain if their distance is this many times the size of the state.
constexpr double far_apart = 2;
/// On a ladder, F − H is taken to respond to a leftover this much less than H − G does.
constexpr double upper_share = 0.2;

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
      if (moved > far_apart * worker.magnitude(newer.input) && moved > far_apart * worker.magnitude(newer.fine)) {
        // The older input was a wild guess, so the pair says nothing about the solution's surroundings.
        slice = {.serial = newer.serial, .after_wild_guess = true};
        continue;
      }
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
    // With tolerances by component, no part of the state is too small to be seen.
    slice.small_part =
        state.has_solved && !worker.by_component() ? small_part_of(state, solved, block.output_of(i)) : SmallPart{};
    worker.maximise_in_space(slice.small_part);
    if (state.above != nullptr && state.above->has_solved) {
      slice.upper_leftover = worker.distance(state.input, state.above->solved.input);
    }
    // With one solve, the solution's own motion must stand in.
    if (!slice.fine_gain && slice.leftover + slice.upper_leftover > 0) {
      const double motion = worker.distance(solved.fine, solved.input);
      const double defect = worker.distance(solved.fine, solved.coarse);
      slice.defect_gain = defect < motion ? defect / motion : 1;
      if (slice.leftover > least_coarse_difference * state.tolerance) {
        slice.coarse_gain = worker.distance(state.coarse, solved.coarse) / slice.leftover;
      }
    }
    if (!slice.fine_gain && slice.after_wild_guess) { // A coarse solver that went so wrong cannot stand in for F.
      const double size = worker.magnitude(solved.input);
      slice.fine_gain = std::max(slice.coarse_gain, size > 0 ? worker.magnitude(solved.fine) / size : 0);
    }
  }
}

double ErrorEstimator::from_norms(MPI_Comm time, bool incomplete) {
  struct Link {
    double gain;        ///< The factor on the error in the slice's input.
    double local_error; ///< The error that the slice's own leftover adds.
    SmallPart small_part;
  };
  std::vector<Link> links;
  for (const SliceResponse& slice : slices_) {
    links.push_back({slice.fine_gain.value_or(slice.coarse_gain),
                     slice.defect_gain * (slice.leftover + upper_share * slice.upper_leftover), slice.small_part});
  }
  std::array<double, 3> largest{};
  auto& [amplified, unamplified, hidden] = largest;
  at_end_ = inherited_;
  growth_at_end_ = inherited_growth_;
  double lacking = 0; // What the small part lacks. Once it is no longer small, that grows like any other error.
  for (const std::string& bytes : gather(time, encode(links))) {
    decode(bytes, links);
    for (const Link& link : links) {
      at_end_ = {std::hypot(link.gain * at_end_[0], link.local_error),
                 std::hypot(std::min(link.gain, 1.0) * at_end_[1], link.local_error)};
      lacking = std::max(growth_at_end_.after(link.small_part), link.small_part[1] > 0 ? 0 : link.gain * lacking);
      largest = {std::max(amplified, at_end_[0]), std::max(unamplified, at_end_[1]), std::max(hidden, lacking)};
    }
  }
  MPI_Bcast(largest.data(), static_cast<int>(largest.size()), MPI_DOUBLE, 0, time);
  amplifies_ = amplifies_ || (incomplete && amplified > 0) || !(amplified <= least_amplification * unamplified);
  hidden_error_ = hidden;
  return std::max(amplified, hidden);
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
  double largest = hidden_error_;
  for (std::size_t i = 0; i < slices_.size(); ++i) {
    const SliceState& state = block.slices()[i];
    const SliceResponse& slice = slices_[i];
    // The leftover joins the error before the coarse step, which then gives it the direction that it would take.
    worker.correct(scratch_, carried, state.input, state.solved.input, state.slice);
    if (scalable && slice.upper_leftover > 0) {
      add_weighted(upper_share, state.input, state.above->solved.input, scratch_);
    }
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
  inherited_growth_ = growth_at_end_;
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
