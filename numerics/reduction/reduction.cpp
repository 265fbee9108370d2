#include "numerics/reduction/reduction.hpp"

#include "numerics/problems/linear_problem.hpp"
#include "runtime/support/memory.hpp"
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

/// The fine solution after 1, 2, 4, … slices and at the end; where the loads vary, at slices all along the run.
std::vector<Vector> fine_solutions(const Modes& modes, const Goal& goal) {
  const Discretisation& time = goal.discretisation;
  std::vector<Vector> solutions;
  Vector weights(modes.rates.size());
  for (std::size_t most = 1; most < 2 * goal.slices && modes.fine_offsets.empty(); most *= 2) {
    const std::size_t slices = std::min(most, goal.slices);
    const Stepping stepping{time.fine.scheme, time.fine.steps * slices};
    const double length = time.slice_length * static_cast<double>(slices);
    std::ranges::transform(modes.rates, modes.loads, weights.begin(),
                           [&](double rate, double load) { return stepping.across(length, rate, load).offset; });
    solutions.push_back(weights);
  }
  ModalProblem problem(modes, time);
  for (std::size_t slice = 0; slice < modes.fine_offsets.size(); ++slice) {
    problem.fine_alone(weights, {slice});
    if (slice % (1 + goal.slices / 64) == 0 || slice + 1 == goal.slices) {
      solutions.push_back(weights);
    }
  }
  return solutions;
}

bool same_solution(const Modes& a, const Modes& b, const Goal& goal, double tolerance) {
  const std::vector<Vector> of_a = fine_solutions(a, goal);
  const std::vector<Vector> of_b = fine_solutions(b, goal);
  for (std::size_t i = 0; i < of_a.size(); ++i) {
    const auto values_of = [&](const Modes& modes, const Vector& weights) {
      Vector values;
      modes.evaluate(weights, values);
      return values;
    };
    Vector difference = values_of(a, of_a[i]);
    const double allowed = std::max(tolerance / 10, 1e-11 * std::abs(difference[peak_of(difference)]));
    add_scaled(difference, -1, values_of(b, of_b[i]));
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
    : system_(system), initial_(initial), goal_(goal), residual_(system.load) {
  if (constexpr std::size_t most_signals = 12; system.forcing.signals.size() > most_signals) {
    obstacle_ = concat("more than ", most_signals, " loads vary in time");
    return;
  }
  view(residual_) -= system.stiffness * view(initial);
  krylov_ = Krylov::start(system, goal.discretisation, residual_, check_mass);
  if (!krylov_) {
    obstacle_ = "the matrices are not symmetric and definite";
    return;
  }
  for (const std::size_t modes : sizes) {
    const Level smaller = std::exchange(level_, next_level(modes));
    if (smaller.ritz.rates.empty() && !krylov_->exhausted()) {
      continue;
    }
    const std::vector<std::size_t> nodes = peak_nodes();
    modes_ = sampled(level_, nodes);
    if (krylov_->exhausted()) {
      return;
    }
    if (agree(modes_, sampled(smaller, nodes), goal)) {
      return;
    }
  }
  obstacle_ = concat(sizes.back(), " modes are not accurate enough");
}

Vector Reduction::projected(const Krylov::Ritz& ritz, const std::function<double(const Vector&)>& function) const {
  Vector in_basis(ritz.rates.size());
  std::ranges::transform(std::span(krylov_->basis()).first(in_basis.size()), in_basis.begin(), function);
  Vector values(in_basis.size());
  std::ranges::transform(ritz.vectors, values.begin(),
                         [&](const Vector& vector) { return view(in_basis).dot(view(vector)); });
  return values;
}

LinearSystem Reduction::modal_system(const Krylov::Ritz& ritz) const {
  const Eigen::Index size = std::ssize(ritz.rates);
  const auto columns_of = [&](const SparseMatrix& columns) -> SparseMatrix {
    Eigen::MatrixXd result(size, columns.cols());
    for (Eigen::Index j = 0; j < columns.cols(); ++j) {
      result.col(j) = view(projected(ritz, [&](const Vector& vector) { return columns.col(j).dot(view(vector)); }));
    }
    return result.sparseView(0, 0);
  };
  const Forcing& forcing = system_.forcing;
  return {SparseMatrix(Eigen::VectorXd::Ones(size).asDiagonal()),
          SparseMatrix(view(ritz.rates).asDiagonal()),
          projected(ritz, [&](const Vector& vector) { return view(residual_).dot(view(vector)); }),
          {forcing.signals, columns_of(forcing.loads), columns_of(forcing.inertia)}};
}

Reduction::Level Reduction::next_level(std::size_t size) {
  krylov_->grow(size);
  const Krylov::Ritz ritz = krylov_->ritz();
  const LinearSystem system = modal_system(ritz);
  Modes modes{ritz.rates, system.load, {}, {}};
  if (!system.forcing.signals.empty()) {
    require_memory(80 * static_cast<double>(size * goal_.slices), "finding this problem's modes", "use fewer slices");
    LinearProblem problem(system, goal_.discretisation);
    const Vector times = uniform_times(goal_.start, goal_.end, goal_.slices);
    for (std::size_t slice = 0; slice < goal_.slices; ++slice) {
      problem.fine_alone(modes.fine_offsets.emplace_back(ritz.rates.size()), slice_of(times, slice));
      problem.coarse(modes.coarse_offsets.emplace_back(ritz.rates.size()), slice_of(times, slice));
    }
  }
  return {ritz, std::move(modes)};
}

Vector Reduction::end_state() const { return state_of(fine_solutions(modes_, goal_).back()); }

std::function<Vector(Vector, const Slice&)> Reduction::sampler(const std::vector<Probe>& probes) const {
  StateLayout layout{modes_.rates.size(), {}, goal_.discretisation.fine.steps};
  Vector at_start;
  for (const Probe& probe : probes) {
    Probe& modal = layout.probes.emplace_back();
    for (const double weight : projected(level_.ritz, [&](const Vector& vector) { return sample_of(probe, vector); })) {
      modal.emplace_back(modal.size(), weight);
    }
    at_start.push_back(sample_of(probe, initial_));
  }
  return [=, problem = LinearProblem(modal_system(level_.ritz), goal_.discretisation, layout.probes)](
             Vector weights, const Slice& slice) mutable {
    weights.resize(layout.size());
    problem.fine_alone(weights, slice);
    Vector samples(layout.size() - layout.unknowns);
    for (std::size_t i = 0; i < samples.size(); ++i) {
      samples[i] = weights[layout.unknowns + i] + at_start[i % at_start.size()];
    }
    return samples;
  };
}

Modes Reduction::sampled(const Level& level, const std::vector<std::size_t>& nodes) const {
  const Krylov::Ritz& ritz = level.ritz;
  std::vector<Vector> basis(ritz.rates.size(), Vector(nodes.size()));
  for (std::size_t i = 0; i < basis.size(); ++i) {
    std::ranges::transform(nodes, basis[i].begin(), [&](std::size_t node) { return krylov_->basis()[i][node]; });
  }
  Modes modes = level.modes;
  modes.start.resize(nodes.size());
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
std::vector<std::size_t> Reduction::peak_nodes() const {
  std::set<std::size_t> nodes;
  for (std::size_t node = 0; node < initial_.size(); node += 1 + initial_.size() / 128) {
    nodes.insert(node);
  }
  for (const Vector& vector : std::span(krylov_->basis()).first(std::min<std::size_t>(level_.ritz.rates.size(), 128))) {
    nodes.insert(peak_of(vector));
  }
  const auto add_extremes = [&](const Vector& state) {
    const auto [least, most] = std::ranges::minmax_element(state);
    nodes.insert({static_cast<std::size_t>(least - state.begin()), static_cast<std::size_t>(most - state.begin())});
  };
  add_extremes(initial_);
  for (const Vector& weights : fine_solutions(level_.modes, goal_)) {
    add_extremes(state_of(weights));
  }
  (void)history_of(sampled(level_, {nodes.begin(), nodes.end()}), goal_,
                   [&](const Vector& update) { nodes.insert(peak_of(combination(update))); });
  return {nodes.begin(), nodes.end()};
}

Vector Reduction::combination(const Vector& weights) const {
  Vector in_basis(weights.size());
  for (std::size_t mode = 0; mode < weights.size(); ++mode) {
    add_scaled(in_basis, weights[mode], level_.ritz.vectors[mode]);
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
