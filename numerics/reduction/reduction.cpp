#include "numerics/reduction/reduction.hpp"

#include "numerics/schemes/linear_system.hpp"
#include "runtime/support/text.hpp"

#include <set>
#include <utility>

namespace parareal {
namespace {

using Goal = Reduction::Goal;

constexpr std::array<std::size_t, 7> sizes{40, 60, 90, 135, 200, 300, 450};
constexpr std::size_t most_checked_slices = 256;

void add_scaled(Vector& sum, double factor, const Vector& term) {
  std::ranges::transform(sum, term, sum.begin(), [=](double a, double b) { return a + factor * b; });
}

std::size_t peak_of(const Vector& values) {
  const auto peak = std::ranges::max_element(values, {}, [](double value) { return std::abs(value); });
  return static_cast<std::size_t>(peak - values.begin());
}

History history_of(const Modes& modes, const Goal& goal, const std::function<void(const Vector&)>& on_largest = {}) {
  ModalProblem problem(modes, goal.discretisation);
  return update_history(problem, Vector(modes.rates.size()),
                        uniform_times(0, 1, std::min(goal.slices, most_checked_slices)), goal.tolerance, on_largest);
}

/// The fine solution after this many slices.
Vector weights_after(std::size_t slices, const Modes& modes, const Discretisation& time) {
  const Stepping stepping{time.fine.scheme, time.fine.steps * slices};
  const double length = time.slice_length * static_cast<double>(slices);
  Vector weights(modes.rates.size());
  std::ranges::transform(modes.rates, modes.loads, weights.begin(),
                         [&](double rate, double load) { return stepping.across(length, rate, load).offset; });
  return weights;
}

/// Compares the fine solutions after 1, 2, 4, … slices.
bool same_solution(const Modes& a, const Modes& b, const Goal& goal, double tolerance) {
  for (std::size_t slices = 1; slices < 2 * goal.slices; slices *= 2) {
    const auto values_of = [&](const Modes& modes) {
      Vector values;
      modes.evaluate(weights_after(slices, modes, goal.discretisation), values);
      return values;
    };
    Vector difference = values_of(a);
    const double allowed = std::max(tolerance / 10, 1e-11 * std::abs(difference[peak_of(difference)]));
    add_scaled(difference, -1, values_of(b));
    if (!(std::abs(difference[peak_of(difference)]) <= allowed)) {
      return false;
    }
  }
  return true;
}

bool agree(const Modes& a, const Modes& b, const Goal& goal) {
  const History history = history_of(a, goal);
  const auto same_update = [&](double x, double y) {
    return std::abs(x - y) <= 0.005 * std::max(x, history.tolerance / 10);
  };
  return same_solution(a, b, goal, history.tolerance) &&
         std::ranges::equal(history.updates, history_of(b, goal).updates, same_update);
}

} // namespace

Reduction::Reduction(const LinearSystem& system, const Vector& initial, const Goal& goal, bool check_mass)
    : initial_(initial) {
  Vector residual = system.load;
  view(residual) -= system.stiffness * view(initial);
  krylov_ = Krylov::start(system, goal.discretisation, residual, check_mass);
  if (!krylov_) {
    obstacle_ = "the matrices are not symmetric and definite";
    return;
  }
  for (const std::size_t modes : sizes) {
    krylov_->grow(modes);
    const Krylov::Ritz smaller = std::exchange(ritz_, krylov_->ritz());
    if (smaller.rates.empty() && !krylov_->exhausted()) {
      continue;
    }
    const std::vector<std::size_t> nodes = peak_nodes(goal);
    modes_ = sampled(ritz_, nodes);
    if (krylov_->exhausted()) {
      return;
    }
    if (agree(modes_, sampled(smaller, nodes), goal)) {
      return;
    }
  }
  obstacle_ = concat(sizes.back(), " modes are not accurate enough");
}

Modes Reduction::sampled(const Krylov::Ritz& ritz, const std::vector<std::size_t>& nodes) const {
  std::vector<Vector> basis(ritz.rates.size(), Vector(nodes.size()));
  for (std::size_t i = 0; i < basis.size(); ++i) {
    std::ranges::transform(nodes, basis[i].begin(), [&](std::size_t node) { return krylov_->basis()[i][node]; });
  }
  Modes modes{ritz.rates, ritz.loads, {}, Vector(nodes.size())};
  std::ranges::transform(nodes, modes.start.begin(), [&](std::size_t node) { return initial_[node]; });
  for (const Vector& vector : ritz.vectors) {
    Vector shape(nodes.size());
    for (std::size_t i = 0; i < basis.size(); ++i) {
      add_scaled(shape, vector[i], basis[i]);
    }
    modes.shapes.insert(modes.shapes.end(), shape.begin(), shape.end());
  }
  return modes;
}

/// An even sample, the peak of each basis vector, the solution's extremes, and the peaks of the largest updates.
std::vector<std::size_t> Reduction::peak_nodes(const Goal& goal) const {
  std::set<std::size_t> nodes;
  for (std::size_t node = 0; node < initial_.size(); node += 1 + initial_.size() / 128) {
    nodes.insert(node);
  }
  for (const Vector& vector : std::span(krylov_->basis()).first(std::min<std::size_t>(ritz_.rates.size(), 128))) {
    nodes.insert(peak_of(vector));
  }
  const auto add_extremes = [&](const Vector& state) {
    const auto [least, most] = std::ranges::minmax_element(state);
    nodes.insert({static_cast<std::size_t>(least - state.begin()), static_cast<std::size_t>(most - state.begin())});
  };
  add_extremes(initial_);
  for (std::size_t slices = 1; slices < 2 * goal.slices; slices *= 2) {
    add_extremes(state_of(weights_after(std::min(slices, goal.slices), sampled(ritz_, {}), goal.discretisation)));
  }
  (void)history_of(sampled(ritz_, {nodes.begin(), nodes.end()}), goal,
                   [&](const Vector& update) { nodes.insert(peak_of(combination(update))); });
  return {nodes.begin(), nodes.end()};
}

Vector Reduction::combination(const Vector& weights) const {
  Vector in_basis(weights.size());
  for (std::size_t mode = 0; mode < weights.size(); ++mode) {
    add_scaled(in_basis, weights[mode], ritz_.vectors[mode]);
  }
  Vector sum(initial_.size());
  for (std::size_t i = 0; i < in_basis.size(); ++i) {
    add_scaled(sum, in_basis[i], krylov_->basis()[i]);
  }
  return sum;
}

Vector Reduction::state_of(const Vector& weights) const {
  Vector state = combination(weights);
  add_scaled(state, 1, initial_);
  return state;
}

} // namespace parareal
