#include "runtime/iteration/block.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace parareal {

Block::Block(Evaluator& evaluator, const Options& options, std::span<const double> times, const Partition& partition,
             std::size_t rank, const Vector& start)
    : evaluator_(evaluator), correction_(evaluator, options.accelerate && rules_of(options.schedule).parallel()),
      times_(times), window_start_(partition.first), block_start_(partition.begin(rank)),
      finality_(rules_of(options.schedule).finality), slices_(partition.count(rank)), output_(start), scratch_(start) {
  for (std::size_t i = 0; i < slices_.size(); ++i) {
    SliceState& state = slices_[i];
    state.slice = slice_of(times, block_start_ + i);
    state.input = state.coarse = start;
    state.solved = state.running = {start, start, start};
    state.updates.reserve(usual_solves);
  }
  batch_.states.reserve(slices_.size());
  batch_.slices.reserve(slices_.size());
  batch_.outputs.reserve(slices_.size());
  updates_.reserve(std::min<std::size_t>(4 * times.size(), 4096));
}

void Block::reopen(const Vector& start) {
  slices_[0].input = output_ = start;
  final_slices_ = 0;
  input_final_ = was_settled_ = false;
  input_new_ = true;
  for (SliceState& state : slices_) {
    state.settled.reset();
  }
}

void Block::begin_stage() {
  final_slices_ = 0;
  was_settled_ = false;
  for (SliceState& state : slices_) {
    state.settled.reset();
    state.output_is_due = state.has_solved;
    state.largest_update = 0;
  }
}

void Block::note_update(double update) {
  for (SliceState& state : slices_) {
    state.largest_update = std::max(state.largest_update, update);
  }
}

double Block::slack() const {
  double slack = 0;
  for (const SliceState& state : slices_) {
    slack = std::max(slack, state.slack_share * state.largest_update);
  }
  return slack;
}

void Block::start_after(double earlier_tolerance, bool cut_short) {
  tolerance_ = slices_[0].tolerance = std::max(earlier_tolerance, evaluator_.tolerance_at(output_));
  input_doubtful_ = cut_short;
}

void Block::initialise() {
  evaluator_.coarse_across(slices_[0].input, times_, window_start_, block_start_);
  correct();
}

void Block::clear_batch() {
  batch_.states.clear();
  batch_.slices.clear();
  batch_.outputs.clear();
}

void Block::add_to_batch(std::size_t i) {
  SliceState& state = slices_[i];
  FineSolve& solve = state.running;
  solve.input = solve.fine = state.input;
  solve.coarse = state.coarse;
  solve.serial = ++solves_begun_;
  solve.output.samples.clear();
  solve.output.error.reset();
  solve.output.input_is_final = input_final_ && !input_doubtful_ && i == final_slices_;
  state.moved = false;
  batch_.states.push_back(&solve.fine);
  batch_.slices.push_back(state.slice);
  batch_.outputs.push_back(&solve.output);
}

bool Block::solve_polling(Which which, Poll* listener) {
  clear_batch();
  for (std::size_t i = final_slices_; i < slices_.size(); ++i) {
    if (which == Which::open || !is_settled(slices_[i])) {
      add_to_batch(i);
    }
  }
  return solve_batch(listener);
}

bool Block::solve_batch(Poll* listener) {
  if (solver) {
    solver(batch_);
  } else if (!evaluator_.fine(batch_, listener)) {
    return false;
  }
  for (const Slice& slice : batch_.slices) {
    const std::size_t i = slice.index - block_start_;
    SliceState& state = slices_[i];
    iterations_ = std::max(iterations_, ++state.solves);
    if (i >= final_slices_) { // A slice that became final during the solve must keep its output.
      correction_.learn(state);
      std::swap(state.solved, state.running);
      state.has_solved = state.output_is_due = true;
      state.guessed = false;
      state.exact = !state.moved;
      state.settled.reset();
    }
  }
  after_solve();
  return true;
}

void Block::step_sequentially() {
  SliceState& state = slices_[final_slices_];
  if (!has_solved_this_input(state)) {
    clear_batch();
    add_to_batch(final_slices_);
    solve_batch(nullptr);
  }
  output_of(final_slices_++) = state.solved.fine;
  after_iteration();
}

void Block::take(const Message& message) {
  std::ranges::copy(message.state, slices_[0].input.begin());
  slices_[0].tolerance = message.tolerance;
  input_changed(0);
  input_new_ = true;
  input_final_ = message.last;
  input_doubtful_ = message.doubtful;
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
  evaluator_.coarse(result, slice, {});
}

void Block::correct(Coarse coarse) {
  update_ = std::exchange(upstream_update_, 0);
  bool changed = std::exchange(input_new_, false);
  bool iterated = false;
  for (std::size_t i = final_slices_; i < slices_.size(); ++i) {
    SliceState& state = slices_[i];
    if (changed || coarse == Coarse::everywhere) {
      apply_coarse(state.input, state.coarse, state.slice);
    }
    iterated = iterated || state.output_is_due;
    changed = changed || state.output_is_due;
    if (changed) {
      update_output(i);
    }
    state.largest_update = std::max(state.largest_update, update_);
    if (input_final_ && i == final_slices_ &&
        (finality_ == ScheduleRules::Finality::exact ? state.exact : is_settled(state))) {
      ++final_slices_;
      input_doubtful_ = input_doubtful_ || state.solved.output.error;
    }
  }
  if (iterated) {
    after_iteration();
  }
}

void Block::update_output(std::size_t i) {
  SliceState& state = slices_[i];
  if (state.has_solved && state.solves == 0) { // An inherited solve comes without G of its input.
    state.exact = has_solved_this_input(state);
    if (state.exact) {
      state.solved.coarse = state.coarse;
    } else if (std::exchange(state.output_is_due, false)) {
      apply_coarse(state.solved.input, state.solved.coarse, state.slice);
    }
  }
  correction_.compute_output(state, scratch_);
  if (std::exchange(state.output_is_due, false) && state.solves > 0) {
    const double change = evaluator_.distance(scratch_, output_of(i));
    state.updates.push_back(change);
    updates_.resize(std::max(updates_.size(), state.solves));
    updates_[state.solves - 1] = std::max(updates_[state.solves - 1], change);
    update_ = std::max(update_, change);
  }
  output_of(i).swap(scratch_);
  double& next_tolerance = i + 1 < slices_.size() ? slices_[i + 1].tolerance : tolerance_;
  next_tolerance = std::max({state.tolerance, state.allowed_error, evaluator_.tolerance_at(output_of(i))});
  input_changed(i + 1);
}

void Block::finalise_before(std::size_t slice) {
  input_final_ = slice >= block_start_;
  final_slices_ = input_final_ ? std::min(slice - block_start_, slices_.size()) : 0;
}

void Block::set_tolerance(double tolerance) {
  tolerance_ = tolerance;
  for (SliceState& state : slices_) {
    state.tolerance = tolerance;
  }
}

void Block::end_iteration(double update) {
  updates_.push_back(update_ = update);
  iterations_ = updates_.size();
  after_iteration();
}

bool Block::has_solved_this_input(SliceState& state) {
  return state.has_solved && !state.guessed && evaluator_.distance(state.input, state.solved.input) == 0;
}

bool Block::is_settled(SliceState& state) {
  if (!state.settled && state.prescribed_solves) {
    state.settled = state.exact || (state.has_solved && state.solves >= *state.prescribed_solves);
  } else if (!state.settled) {
    // The test on G follows from the test on the input, unless G amplifies. It then keeps G's error out of the answer.
    const double tolerance = std::max(state.tolerance, state.slack_share * state.largest_update);
    state.settled = state.exact || (state.has_solved && !state.guessed &&
                                    evaluator_.distance(state.input, state.solved.input) < tolerance &&
                                    evaluator_.distance(state.coarse, state.solved.coarse) < tolerance);
  }
  return *state.settled;
}

bool Block::settled() {
  was_settled_ =
      std::ranges::all_of(slices().subspan(final_slices_), [&](SliceState& state) { return is_settled(state); });
  return was_settled_;
}

double Block::distance_from_solved(std::span<const double> input) {
  const SliceState& state = slices_[final_slices_];
  return state.has_solved ? evaluator_.distance(input, state.solved.input) : HUGE_VAL;
}

double Block::distance_from_running(std::span<const double> input) {
  return evaluator_.distance(input, slices_[final_slices_].running.input);
}

double Block::drift() {
  double largest = 0;
  for (const Slice& slice : batch_.slices) {
    const SliceState& state = slices_[slice.index - block_start_];
    if (state.moved) {
      largest = std::max(largest, evaluator_.distance(state.input, state.running.input));
    }
  }
  return largest;
}

} // namespace parareal
