#include "runtime/kernel/block.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace parareal {

Block::Block(Worker& worker, Timeline& timeline, std::span<const double> times, const Partition& partition,
             std::size_t rank, const Vector& start, Finality finality)
    : worker_(worker), timeline_(timeline), times_(times), partition_(partition), rank_(rank), finality_(finality),
      slices_(partition.count(rank)), output_(start), scratch_(start) {
  for (std::size_t i = 0; i < slices_.size(); ++i) {
    SliceState& state = slices_[i];
    state.slice = slice_of(times, partition.begin(rank) + i);
    state.input = state.coarse = start;
    state.solved = state.running = {start, start, start};
  }
  batch_states_.reserve(slices_.size());
  batch_slices_.reserve(slices_.size());
  updates.reserve(std::min<std::size_t>(4 * times.size(), 4096));
}

void Block::start_tolerance(double earlier) {
  tolerance_ = slices_[0].tolerance = std::max(earlier, worker_.tolerance_at(output_));
}

void Block::initialise() {
  worker_.coarse_across(slices_[0].input, times_, partition_.first, slices_[0].slice.index);
  correct();
}

void Block::begin_solve(SliceState& state) {
  state.running.input = state.input;
  state.running.coarse = state.coarse;
  state.running.fine = state.input;
  state.moved = state.ahead = false;
  batch_states_.push_back(&state.running.fine);
  batch_slices_.push_back(state.slice);
}

bool Block::solve_polling(Which which, Poll* listener) {
  batch_states_.clear();
  batch_slices_.clear();
  for (SliceState& state : slices().subspan(retired_)) {
    if (which == Which::open || !is_settled(state)) {
      begin_solve(state);
    }
  }
  return finish_solve(listener);
}

bool Block::finish_solve(Poll* listener) {
  if (!worker_.fine(batch_states_, batch_slices_, listener)) {
    return false;
  }
  for (const Slice& slice : batch_slices_) {
    const std::size_t i = slice.index - slices_[0].slice.index;
    SliceState& state = slices_[i];
    iterations_ = std::max(iterations_, ++state.solves);
    state.ahead = false;
    if (i >= retired_) { // a slice that became final meanwhile must keep its output
      learn(state);
      std::swap(state.solved, state.running);
      state.has_solved = state.fresh = state.unsaved = true;
      state.guessed = false;
      state.exact = !state.moved;
      state.settled.reset();
    }
  }
  if (after_solve) {
    after_solve();
  }
  return true;
}

void Block::step_sequentially() {
  SliceState& state = slices_[retired_];
  if (!is_restored_exactly(state)) {
    batch_states_.clear();
    batch_slices_.clear();
    begin_solve(state);
    finish_solve(nullptr);
  }
  output_of(retired_++) = state.solved.fine;
  if (after_iteration) {
    after_iteration();
  }
}

void Block::take(const Message& message) {
  std::ranges::copy(message.state, slices_[0].input.begin());
  slices_[0].tolerance = message.tolerance;
  input_changed(0);
  input_new_ = true;
  input_final_ = message.last;
  upstream_update_ = message.update;
}

void Block::input_changed(std::size_t i) {
  if (i < slices_.size()) {
    slices_[i].exact = false;
    slices_[i].moved = true;
    slices_[i].settled.reset();
  }
}

void Block::apply_coarse(const Vector& input, Vector& result, const Slice& slice) {
  result = input;
  worker_.coarse(result, slice);
}

void Block::correct(Coarse coarse) {
  update_ = std::exchange(upstream_update_, 0);
  bool changed = std::exchange(input_new_, false);
  bool iterated = false;
  for (std::size_t i = retired_; i < slices_.size(); ++i) {
    SliceState& state = slices_[i];
    if (changed || coarse == Coarse::everywhere) {
      apply_coarse(state.input, state.coarse, state.slice);
    }
    iterated = iterated || state.fresh;
    changed = changed || state.fresh;
    if (changed) {
      update_output(i);
    }
    if (input_final_ && i == retired_ && (finality_ == Finality::exact ? state.exact : is_settled(state))) {
      ++retired_;
    }
  }
  if (iterated && after_iteration) {
    after_iteration();
  }
}

/// From the solve that has just ended and the one before. Below the tolerance, their differences may be noise.
void Block::learn(SliceState& state) {
  const SliceState::Values& newer = state.running;
  const SliceState::Values& older = state.solved;
  if (worker_.accelerates() && state.has_solved && !state.guessed &&
      worker_.distance(newer.input, older.input) >= state.tolerance) {
    worker_.with_secant([&](Secant::Space& space) {
      state.secant.learn(space, {newer.input, newer.coarse, newer.fine}, {older.input, older.coarse, older.fine});
    });
  }
}

/// G(input), and the change in F − G that the secant pairs foresee. A slice that may settle gets none, so final
/// outputs are those of plain Parareal.
const Vector& Block::foreseen_coarse(const SliceState& state) {
  if (state.secant.empty() || worker_.distance(state.input, state.solved.input) < state.tolerance) {
    return state.coarse;
  }
  worker_.with_secant([&](Secant::Space& space) {
    state.secant.extrapolate(space, state.input, state.solved.input, foreseen_ = state.coarse);
  });
  return foreseen_;
}

void Block::compute_output(const SliceState& state, Vector& output) {
  if (state.has_solved) {
    worker_.correct(output, state.solved.fine, foreseen_coarse(state), state.solved.coarse, state.slice);
  } else {
    output = state.coarse;
  }
}

void Block::retire_before(std::size_t slice) {
  retired_ = std::clamp(slice, partition_.begin(rank_), partition_.end(rank_)) - partition_.begin(rank_);
}

void Block::conclude(std::optional<double> update, double tolerance) {
  tolerance_ = tolerance;
  for (SliceState& state : slices_) {
    state.tolerance = tolerance;
  }
  if (update) {
    updates.push_back(update_ = *update);
    iterations_ = updates.size();
    if (after_iteration) {
      after_iteration();
    }
  }
}

void Block::update_output(std::size_t i) {
  SliceState& state = slices_[i];
  if (state.has_solved && state.solves == 0) { // from a checkpoint, which does not hold G(x)
    state.exact = is_restored_exactly(state);
    if (state.exact) {
      state.solved.coarse = state.coarse;
    } else if (std::exchange(state.fresh, false)) {
      apply_coarse(state.solved.input, state.solved.coarse, state.slice);
    }
  }
  compute_output(state, scratch_);
  if (std::exchange(state.fresh, false) && state.solves > 0) {
    const double change = worker_.distance(scratch_, output_of(i));
    updates.resize(std::max(updates.size(), state.solves));
    updates[state.solves - 1] = std::max(updates[state.solves - 1], change);
    update_ = std::max(update_, change);
  }
  output_of(i).swap(scratch_);
  tolerance_after(i) = std::max(state.tolerance, worker_.tolerance_at(output_of(i)));
  input_changed(i + 1);
}

bool Block::is_restored_exactly(SliceState& state) {
  return state.has_solved && !state.guessed && worker_.distance(state.input, state.solved.input) == 0;
}

bool Block::is_settled(SliceState& state) {
  if (!state.settled) {
    // The second test follows from the first unless G amplifies, when it keeps G's error out of the answer.
    state.settled = state.exact || (state.has_solved && !state.guessed &&
                                    worker_.distance(state.input, state.solved.input) < state.tolerance &&
                                    worker_.distance(state.coarse, state.solved.coarse) < state.tolerance);
  }
  return *state.settled;
}

bool Block::settled() {
  const bool all =
      std::ranges::all_of(slices().subspan(retired_), [&](SliceState& state) { return is_settled(state); });
  settled_since_ = all ? std::optional(settled_since_.value_or(timeline_.now())) : std::nullopt;
  return all;
}

double Block::distance_from_solved(std::span<const double> input) {
  const SliceState& state = slices_[retired_];
  return state.has_solved ? worker_.distance(input, state.solved.input) : HUGE_VAL;
}

double Block::distance_from_running(std::span<const double> input) {
  return worker_.distance(input, slices_[retired_].running.input);
}

double Block::drift() {
  double largest = 0;
  for (const Slice& slice : batch_slices_) {
    const SliceState& state = slices_[slice.index - slices_[0].slice.index];
    if (state.moved) {
      largest = std::max(largest, worker_.distance(state.input, state.running.input));
    }
  }
  return largest;
}

} // namespace parareal
