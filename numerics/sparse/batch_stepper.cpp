#include "numerics/sparse/batch_stepper.hpp"

#include <algorithm>

namespace parareal {

void BatchStepper::reserve(std::size_t states) {
  const std::size_t width = batch_width(std::min(states, widest_batch));
  if (width > reserved_width_) {
    u_ = Pages<double>(step_.ordering.size() * width);
    y_ = Pages<double>(step_.ordering.size() * width);
    reserved_width_ = width;
  }
}

Batch BatchStepper::load(std::span<Vector* const> states) {
  const Batch batch{u_.data(), y_.data(), batch_width(states.size())};
  std::fill_n(batch.y, step_.ordering.size() * batch.width, 0.0);
  double* row = batch.u;
  for (const std::uint32_t unknown : step_.ordering) {
    for (std::size_t i = 0; i < batch.width; ++i) {
      *row++ = (*states[std::min(i, states.size() - 1)])[unknown]; // spare lanes repeat the last state
    }
  }
  return batch;
}

void BatchStepper::store(const Batch& batch, std::span<Vector* const> states) const {
  const double* row = batch.u;
  for (const std::uint32_t unknown : step_.ordering) {
    for (std::size_t i = 0; i < states.size(); ++i) {
      (*states[i])[unknown] = row[i];
    }
    row += batch.width;
  }
}

void BatchStepper::advance(std::span<Vector* const> states, std::size_t steps, Poll& poll) {
  reserve(states.size());
  const auto all_steps = static_cast<double>(states.size() * steps);
  for (std::size_t first = 0; first < states.size();) {
    const auto some = states.subspan(first, first_batch(states.size() - first));
    const Batch batch = load(some);
    run_pass(step_, batch, Pass::begin);
    for (std::size_t step = 1; step < steps; ++step) {
      run_pass(step_, batch, Pass::step);
      if (!poll(static_cast<double>(first * steps + step * some.size()) / all_steps)) {
        return;
      }
    }
    run_pass(step_, batch, Pass::end);
    store(batch, some);
    first += some.size();
  }
}

} // namespace parareal
