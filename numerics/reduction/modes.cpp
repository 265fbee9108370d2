#include "numerics/reduction/modes.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace parareal {
namespace {

void propagate(const std::vector<Affine>& maps, Vector& state) {
  std::ranges::transform(maps, state, state.begin(), [](Affine map, double w) { return map.factor * w + map.offset; });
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

void ModalProblem::fine(std::span<Vector* const> states, std::span<const Slice> /*slices*/, Poll& poll) {
  for (std::size_t step = 1; step < polls_; ++step) {
    if (!poll(static_cast<double>(step) / static_cast<double>(polls_))) {
      return;
    }
  }
  for (Vector* state : states) {
    propagate(fine_, *state);
  }
}

void ModalProblem::coarse(Vector& state, const Slice& /*slice*/) { propagate(coarse_, state); }

double ModalProblem::distance(std::span<const double> a, std::span<const double> b) {
  std::ranges::transform(a, b, difference_.begin(), std::minus{});
  modes_.evaluate(difference_, values_);
  return std::abs(std::ranges::max(values_, {}, [](double value) { return std::abs(value); }));
}

Vector update_history(Problem& problem, const Vector& initial, std::span<const double> times, double tolerance,
                      const std::function<void(const Vector&)>& on_largest) {
  const std::size_t slices = times.size() - 1;
  std::vector<Vector> ends(slices + 1, initial);
  for (std::size_t i = 0; i < slices; ++i) {
    problem.coarse(ends[i + 1] = ends[i], slice_of(times, i));
  }
  std::vector<Vector> coarse(ends.begin() + 1, ends.end());
  Vector history;
  for (std::size_t k = 0; k < slices && (k == 0 || history.back() >= tolerance); ++k) {
    Vector old_input = ends[k];
    Vector largest;
    history.push_back(0);
    for (std::size_t i = k; i < slices; ++i) {
      Vector fine = std::exchange(old_input, ends[i + 1]);
      problem.fine_alone(fine, slice_of(times, i));
      const Vector old_coarse = std::exchange(coarse[i], ends[i]);
      problem.coarse(coarse[i], slice_of(times, i));
      problem.correct(ends[i + 1], fine, coarse[i], old_coarse);
      if (const double update = problem.distance(ends[i + 1], old_input); update >= history.back()) {
        history.back() = update;
        largest = old_input;
        std::ranges::transform(ends[i + 1], largest, largest.begin(), std::minus{});
      }
      if (on_largest && !largest.empty() && (i == k || i + 1 == slices)) {
        on_largest(largest);
      }
    }
  }
  const auto is_finite = [](const Vector& state) { return all_finite(state); };
  return std::ranges::all_of(ends, is_finite) ? history : Vector{};
}

} // namespace parareal
