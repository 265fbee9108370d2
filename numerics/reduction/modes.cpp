#include "numerics/reduction/modes.hpp"

#include <algorithm>
#include <cmath>

namespace parareal {
namespace {

void propagate(const std::vector<Affine>& maps, const std::vector<Vector>& offsets, const Slice& slice, Vector& state) {
  for (std::size_t mode = 0; mode < maps.size(); ++mode) {
    state[mode] = maps[mode].factor * state[mode] + (offsets.empty() ? maps[mode].offset : offsets[slice.index][mode]);
  }
}

} // namespace

void Modes::evaluate(std::span<const double> weights, Vector& values) const {
  const std::size_t count = nodes();
  values.assign(count, 0);
  for (std::size_t mode = 0; mode < rates.size(); ++mode) {
    const double weight = weights[mode];
    const double* shape = &shapes[mode * count];
    for (std::size_t node = 0; node < count && std::abs(weight) > 1e-200; ++node) { // subnormal numbers are slow
      values[node] += weight * shape[node];
    }
  }
}

ModalProblem::ModalProblem(const Modes& modes, const Discretisation& discretisation)
    : modes_(modes), polls_(std::min<std::size_t>(discretisation.fine.steps, 128)), difference_(modes.rates.size()) {
  for (std::size_t i = 0; i < modes.rates.size(); ++i) {
    fine_.push_back(discretisation.fine.across(discretisation.slice_length, modes.rates[i], modes.loads[i]));
    coarse_.push_back(discretisation.coarse.across(discretisation.slice_length, modes.rates[i], modes.loads[i]));
  }
}

void ModalProblem::fine(std::span<Vector* const> states, std::span<const Slice> slices, Poll& poll) {
  for (std::size_t step = 1; step < polls_; ++step) {
    if (!poll(static_cast<double>(step) / static_cast<double>(polls_))) {
      return;
    }
  }
  for (std::size_t i = 0; i < states.size(); ++i) {
    propagate(fine_, modes_.fine_offsets, slices[i], *states[i]);
  }
}

void ModalProblem::coarse(Vector& state, const Slice& slice) {
  propagate(coarse_, modes_.coarse_offsets, slice, state);
}

double ModalProblem::distance(std::span<const double> a, std::span<const double> b) {
  std::ranges::transform(a, b, difference_.begin(), std::minus{});
  modes_.evaluate(difference_, values_);
  return std::abs(std::ranges::max(values_, {}, [](double value) { return std::abs(value); }));
}

double ModalProblem::magnitude(std::span<const double> state) {
  const auto [least, most] = value_range(state);
  return std::max(-least, most);
}

std::pair<double, double> ModalProblem::value_range(std::span<const double> state) {
  modes_.evaluate(state, values_);
  std::ranges::transform(values_, modes_.start, values_.begin(), std::plus{});
  return Problem::value_range(values_);
}

} // namespace parareal
