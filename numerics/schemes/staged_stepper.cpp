#include "numerics/schemes/staged_stepper.hpp"

#include <algorithm>

namespace parareal {

void StagedStepper::advance(std::span<Vector* const> states, std::size_t steps, Poll& poll) {
  NoPoll unbroken;
  sums_.resize(std::max(sums_.size(), states.size()));
  for (std::size_t step = 0; step < steps; ++step) {
    if (step > 0 && !poll(static_cast<double>(step) / static_cast<double>(steps))) {
      return;
    }
    for (std::size_t i = 0; i < states.size(); ++i) {
      sums_[i].assign(states[i]->size(), 0);
    }
    for (std::size_t power = 0; power < weights_.size(); ++power) {
      if (power > 0) {
        solve_->advance(states, 1, unbroken);
      }
      for (std::size_t i = 0; i < states.size(); ++i) {
        std::ranges::transform(sums_[i], *states[i], sums_[i].begin(),
                               [weight = weights_[power]](double sum, double value) { return sum + weight * value; });
      }
    }
    for (std::size_t i = 0; i < states.size(); ++i) {
      states[i]->swap(sums_[i]);
    }
  }
}

} // namespace parareal
