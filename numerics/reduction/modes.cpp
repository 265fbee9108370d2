#include "numerics/reduction/modes.hpp"

#include "numerics/schemes/coarse_steps.hpp"
#include "numerics/sparse/matrix.hpp"

#include <algorithm>
#include <cmath>

namespace parareal {
namespace {

/// Returns what a solver does to the modes over an interval of the given `length`. `rule` is its Stepping or
/// CoarseSteps. `offsets` holds the effect of loads that vary in time, by slice; if it is empty, the constant loads are
/// used.
ModalMap map_of(const auto& rule, double length, const Modes& modes, const std::vector<Vector>& offsets) {
  ModalMap map{{}, offsets};
  Vector constant;
  for (std::size_t i = 0; i < modes.rates.size(); ++i) {
    const Affine mode = rule.across(length, modes.rates[i], modes.loads[i]);
    map.factors.push_back(mode.factor);
    constant.push_back(mode.offset);
  }
  if (offsets.empty()) {
    map.offsets.push_back(constant);
  }
  return map;
}

} // namespace

Vector products_with(std::span<const Vector> vectors, const Vector& vector) {
  Vector products(vectors.size());
  std::ranges::transform(vectors, products.begin(), [&](const Vector& each) { return view(each).dot(view(vector)); });
  return products;
}

void add_combination(std::span<const Vector> vectors, const Vector& weights, Vector& sum) {
  for (std::size_t i = 0; i < weights.size(); ++i) {
    view(sum).head(std::ssize(vectors[i])) += weights[i] * view(vectors[i]);
  }
}

Vector combination(std::span<const Vector> vectors, const Vector& weights) {
  Vector sum(vectors[0].size());
  add_combination(vectors, weights, sum);
  return sum;
}

void ModalMap::advance(Vector& weights, std::size_t slice) const {
  view(weights) = view(factors).cwiseProduct(view(weights)) + view(offsets[offsets.size() == 1 ? 0 : slice]);
}

Vector CoarseModes::advanced(const Vector& in_basis, std::size_t slice, std::size_t stride) const {
  Vector weights = products_with(vectors, in_basis);
  for (std::size_t i = 0; i < stride; ++i) {
    map.advance(weights, slice + i);
  }
  return combination(vectors, weights);
}

ModalMap fine_map(const Modes& modes, const Discretisation& discretisation) {
  return map_of(discretisation.fine, discretisation.slice_length, modes, modes.fine_offsets);
}

void Modes::evaluate(std::span<const double> weights, Vector& values) const {
  const std::size_t count = nodes();
  values.assign(count, 0);
  for (std::size_t mode = 0; mode < rates.size(); ++mode) {
    const double weight = weights[mode];
    const double* shape = &shapes[mode * count];
    for (std::size_t node = 0; node < count && std::abs(weight) > 1e-200; ++node) { // Subnormal numbers are slow.
      values[node] += weight * shape[node];
    }
  }
}

ModalProblem::ModalProblem(const Modes& modes, const Discretisation& discretisation)
    : DiscretisedProblem(discretisation), modes_(modes), polls_(std::min<std::size_t>(discretisation.fine.steps, 128)),
      fine_(fine_map(modes, discretisation)), difference_(modes.rates.size()) {}

void ModalProblem::fine(std::span<Vector* const> states, std::span<const Slice> slices, Poll& poll) {
  for (std::size_t step = 1; step < polls_; ++step) {
    if (!poll(static_cast<double>(step) / static_cast<double>(polls_))) {
      return;
    }
  }
  for (std::size_t i = 0; i < states.size(); ++i) {
    fine_.advance(*states[i], slices[i].index);
  }
}

void ModalProblem::advance_coarsely(Vector& state, const Slice& interval, const CoarseSolve& solve) {
  if (const CoarseModes& reduced = modes_.coarse; !reduced.basis.empty()) {
    state =
        combination(reduced.basis, reduced.advanced(products_with(reduced.basis, state), interval.index, solve.stride));
    return;
  }
  if (!coarse_.contains(solve)) {
    const Discretisation own = discretisation().for_solve(solve);
    coarse_[solve] = map_of(CoarseSteps(own), own.slice_length, modes_,
                            modes_.coarse_offsets.empty() ? std::vector<Vector>{} : modes_.coarse_offsets.at(solve));
  }
  coarse_[solve].advance(state, interval.index);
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
