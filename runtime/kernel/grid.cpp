#include "runtime/kernel/grid.hpp"

namespace parareal {

Grid::Grid(Block& block, Channel& channel, WindowContext& window, const LevelLayout& layout, const std::size_t& front)
    : block_(block), channel_(channel), worker_(window.worker), rank_(window.rank), layout_(layout), front_(front),
      begin_(layout.begin(rank_)), end_(layout.begin(rank_ + 1)), own_(layout.level.number > 1 ? end_ - begin_ : 0),
      states_(layout.level.number > 1 ? std::span(own_) : block.slices()), stale_(end_ - begin_, true) {
  const Vector& start = block.slices()[0].input;
  const std::span<const double> times = window.times;
  for (std::size_t i = 0; i < own_.size(); ++i) {
    const std::size_t first = layout.slice_at(begin_ + i);
    own_[i].slice = {first, times[first], times[std::min(first + layout.level.stride, times.size() - 1)]};
    own_[i].input = own_[i].coarse = own_[i].solved.coarse = own_[i].solved.fine = start;
  }
  value_.resize(begin_ < end_ ? start.size() : 0);
}

template <class Use> void Grid::pass_on(Points points, Use use) {
  layout_.each_point(rank_, points, front_, [&](std::size_t point) {
    const std::size_t i = point - begin_;
    if (point == end_) {
      send(layout_.owner(point), step(i - 1));
    } else {
      use(i, i == 0 ? receive(layout_.owner(point - 1)) : step(i - 1));
    }
  });
}

void Grid::relax(Points points) {
  pass_on(points, [&](std::size_t i, const Vector& value) { set(i, value); });
}

double Grid::gaps(Points points) {
  double sum = 0;
  pass_on(points, [&](std::size_t i, const Vector& value) { sum += worker_.distance(value, states_[i].input); });
  return sum;
}

void Grid::restrict_from(Grid& finer) {
  if (const auto last = layout_.last_of_earlier_step(finer.layout_, rank_, front_)) {
    finer.send(layout_.owner(begin_ - 1), finer.step(*last - finer.begin_));
  }
  for (std::size_t point = begin_; point < end_; ++point) {
    SliceState& state = states_[point - begin_];
    set(point - begin_, finer.states_[point * layout_.coarsening - finer.begin_].input);
    if (!is_open(point + 1)) {
      continue;
    }
    if (is_open(point)) {
      apply_coarse(point - begin_);
    }
    stale_[point - begin_] = false; // At a final point, any value of G cancels.
    state.solved.coarse = state.coarse;
    const std::size_t last = (point + 1) * layout_.coarsening - 1;
    state.solved.fine = last < finer.end_ ? finer.step(last - finer.begin_) : receive(finer.layout_.owner(last));
    state.has_solved = true;
  }
}

void Grid::correct_from(const Grid& coarser) {
  for (std::size_t point = coarser.begin_; point < coarser.end_; ++point) {
    if (coarser.is_open(point)) {
      set(point * layout_.coarsening - begin_, coarser.states_[point - coarser.begin_].input);
    }
  }
}

void Grid::forget() {
  for (std::size_t i = 0; i < stale_.size(); ++i) {
    stale_[i] = (begin_ + i) * level().stride >= front_;
  }
  for (SliceState& state : own_) {
    state.has_solved = false;
  }
}

void Grid::set(std::size_t i, const Vector& value) {
  states_[i].input = value;
  stale_[i] = true;
}

void Grid::apply_coarse(std::size_t i) {
  if (SliceState& state = states_[i]; stale_[i]) {
    worker_.coarse(state.coarse = state.input, state.slice, level());
    stale_[i] = false;
  }
}

const Vector& Grid::step(std::size_t i) {
  apply_coarse(i);
  block_.correction().compute_output(states_[i], value_);
  return value_;
}

void Grid::send(std::size_t rank, const Vector& value) {
  channel_.send_to(static_cast<int>(rank), value);
  if (backend::needs_progress()) { // Some transports move a message only while its sender is inside MPI.
    channel_.linger(worker_.coarse_cost() / 10);
  }
}

const Vector& Grid::receive(std::size_t rank) {
  channel_.receive_from(static_cast<int>(rank), value_);
  return value_;
}

} // namespace parareal
