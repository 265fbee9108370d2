#include "numerics/reduction/reduction.hpp"

#include "runtime/support/text.hpp"

#include <Eigen/Cholesky>
#include <set>
#include <utility>

namespace parareal {
namespace {

/// The numbers of modes that are tried in turn, in addition to any that a reduced coarse solver has.
constexpr std::array<std::size_t, 7> sizes{40, 60, 90, 135, 200, 300, 450};
/// The largest number of slices in the trial runs of Parareal that compare two sets of modes.
constexpr std::size_t most_checked_slices = 256;

/// Returns the index of the element with the largest absolute value.
std::size_t peak_of(const Vector& values) {
  const auto peak = std::ranges::max_element(values, {}, [](double value) { return std::abs(value); });
  return static_cast<std::size_t>(peak - values.begin());
}

/// Runs Parareal on the modes in this process, over at most `most_checked_slices` slices, and returns how it converges.
/// After each iteration, `on_largest` gets the update of the first unconverged slice, and then the largest update.
UpdateHistory history_of(const Modes& modes, const SolverTarget& target,
                         const std::function<void(const Vector&)>& on_largest = {}) {
  ModalProblem problem(modes, target.discretisation);
  return update_history(problem, Vector(modes.rates.size()),
                        uniform_times(0, 1, std::min(target.slices, most_checked_slices)), target.tolerance,
                        target.accelerated, on_largest);
}

/// Returns whether two sets of modes give the same fine solution at their sample nodes, within a tenth of `tolerance`
/// or within rounding error.
bool same_solution(const Modes& a, const Modes& b, const Projection& projection, double tolerance) {
  const std::vector<Vector> of_a = projection.fine_solutions(a);
  const std::vector<Vector> of_b = projection.fine_solutions(b);
  for (std::size_t i = 0; i < of_a.size(); ++i) {
    const auto values_of = [&](const Modes& modes, const Vector& weights) {
      Vector values;
      modes.evaluate(weights, values);
      return values;
    };
    Vector difference = values_of(a, of_a[i]);
    const double allowed = std::max(tolerance / 10, 1e-11 * std::abs(difference[peak_of(difference)]));
    view(difference) -= view(values_of(b, of_b[i]));
    if (!(std::abs(difference[peak_of(difference)]) <= allowed)) {
      return false;
    }
  }
  return true;
}

/// Returns whether two sets of modes give the same fine solution, and nearly equal updates in every Parareal iteration.
bool agree(const Modes& a, const Modes& b, const Projection& projection) {
  const SolverTarget& target = projection.target();
  const UpdateHistory history = history_of(a, target);
  // Acceleration magnifies small differences, and a reduced coarse solver's update is far below the tolerance.
  const bool delicate = target.accelerated || target.discretisation.kind == CoarseKind::reduced;
  const auto same_update = [&](double x, double y) {
    return std::abs(x - y) <=
           (delicate ? 0.1 * std::max(x, history.tolerance) : 0.005 * std::max(x, history.tolerance / 10));
  };
  return same_solution(a, b, projection, history.tolerance) &&
         std::ranges::equal(history.updates, history_of(b, target).updates, same_update);
}

/// Returns whether the modes' relative `rounding_error` in one step may grow beyond the tolerance over the run. This
/// needs its own test: two sizes of a basis share their rounding errors, so they may agree and both be wrong.
bool is_spoilt(const Modes& modes, const SolverTarget& target, double rounding_error) {
  if (constexpr double harmless = 1e-9; rounding_error < harmless) {
    return false;
  }
  const UpdateHistory history = history_of(modes, target);
  constexpr double over_a_run = 30; // The error of a whole run is taken as this multiple of one step's.
  return !(over_a_run * rounding_error * history.extent.change <= history.tolerance);
}

/// Returns the rows of a matrix R for which RᵀR holds the dot products of the modes' shapes over all unknowns. `gram`
/// is the lower triangle of the basis vectors' dot products.
std::vector<Vector> metric_of(const std::vector<Vector>& gram, const Krylov::Ritz& ritz) {
  const Eigen::Index size = std::ssize(ritz.rates);
  Eigen::MatrixXd lower = Eigen::MatrixXd::Zero(size, size);
  for (Eigen::Index i = 0; i < size; ++i) {
    lower.row(i).head(i + 1) = view(gram[static_cast<std::size_t>(i)]);
  }
  const Eigen::MatrixXd factor = lower.llt().matrixL();
  std::vector<Vector> rows;
  for (const auto& column : factor.colwise()) {
    rows.push_back(products_with(ritz.vectors, Vector(column.begin(), column.end())));
  }
  return rows;
}

} // namespace

Reduction::Reduction(const LinearSystem& system, const Vector& initial, const SolverTarget& target)
    : projection_(system, initial, target), obstacle_(projection_.obstacle()) {
  if (target.discretisation.kind == CoarseKind::reduced) {
    coarse_ = size_basis(projection_);
    obstacle_ = coarse_.facts.settled ? "" : "the reduced coarse solver has not settled";
  }
  if (!obstacle_.empty()) {
    return;
  }
  for (const std::size_t modes : sizes) {
    const std::size_t size = modes + coarse_.facts.modes;
    const BasisModes smaller = std::exchange(level_, next_level(size));
    if (smaller.ritz.rates.empty() && !projection_.exhausted()) {
      continue;
    }
    const std::vector<std::size_t> nodes = peak_nodes();
    modes_ = sampled(level_, nodes);
    if (projection_.exhausted() || agree(modes_, sampled(smaller, nodes), projection_)) {
      obstacle_ = is_spoilt(modes_, target, projection_.rounding_error(level_.ritz))
                      ? "its time scales differ so widely that rounding spoils the modes"
                      : "";
      return;
    }
  }
  obstacle_ = concat(level_.ritz.rates.size(), " modes are not accurate enough");
}

Reduction::BasisModes Reduction::next_level(std::size_t size) {
  BasisModes level = projection_.grow(size);
  level.modes.coarse = coarse_.modes;
  for (std::size_t i = 0; i < coarse_.facts.modes; ++i) {
    std::ranges::transform(level.ritz.vectors, std::back_inserter(level.modes.coarse.basis.emplace_back()),
                           [&](const Vector& vector) { return vector[i]; });
  }
  if (projection_.target().accelerated) {
    const std::span basis(projection_.basis());
    while (gram_.size() < basis.size()) {
      gram_.push_back(products_with(basis.first(gram_.size() + 1), basis[gram_.size()]));
    }
    level.modes.metric = metric_of(gram_, level.ritz);
  }
  return level;
}

Vector Reduction::end_state() const { return state_of(projection_.fine_solutions(modes_).back()); }

std::function<Vector(Vector, const Slice&)> Reduction::sampler(const std::vector<Probe>& probes) const {
  std::vector<Probe> modal_probes;
  Vector at_start;
  for (const Probe& probe : probes) {
    Probe& modal = modal_probes.emplace_back();
    for (const double weight :
         projection_.projected(level_.ritz, [&](const Vector& vector) { return sample_of(probe, vector); })) {
      modal.emplace_back(modal.size(), weight);
    }
    at_start.push_back(sample_of(probe, projection_.initial()));
  }
  return [=, problem = LinearProblem(projection_.modal_system(level_.ritz), projection_.target().discretisation,
                                     modal_probes)](Vector weights, const Slice& slice) mutable {
    FineOutput output;
    NoPoll poll;
    problem.fine_with_output(std::array{&weights}, {&slice, 1}, poll, std::array{&output});
    for (std::size_t i = 0; i < output.samples.size(); ++i) {
      output.samples[i] += at_start[i % at_start.size()];
    }
    return output.samples;
  };
}

Modes Reduction::sampled(const BasisModes& level, const std::vector<std::size_t>& nodes) const {
  const Krylov::Ritz& ritz = level.ritz;
  std::vector<Vector> basis(ritz.rates.size(), Vector(nodes.size()));
  for (std::size_t i = 0; i < basis.size(); ++i) {
    std::ranges::transform(nodes, basis[i].begin(), [&](std::size_t node) { return projection_.basis()[i][node]; });
  }
  Modes modes = level.modes;
  modes.start.resize(nodes.size());
  std::ranges::transform(nodes, modes.start.begin(), [&](std::size_t node) { return projection_.initial()[node]; });
  for (const Vector& vector : ritz.vectors) {
    const Vector shape = combination(basis, vector);
    modes.shapes.insert(modes.shapes.end(), shape.begin(), shape.end());
  }
  return modes;
}

std::vector<std::size_t> Reduction::peak_nodes() const {
  std::set<std::size_t> nodes;
  for (std::size_t node = 0; node < projection_.initial().size(); node += 1 + projection_.initial().size() / 128) {
    nodes.insert(node);
  }
  for (const Vector& vector :
       std::span(projection_.basis()).first(std::min<std::size_t>(level_.ritz.rates.size(), 128))) {
    nodes.insert(peak_of(vector));
  }
  const auto add_extremes = [&](const Vector& state) {
    const auto [least, most] = std::ranges::minmax_element(state);
    nodes.insert({static_cast<std::size_t>(least - state.begin()), static_cast<std::size_t>(most - state.begin())});
  };
  add_extremes(projection_.initial());
  for (const Vector& weights : projection_.fine_solutions(level_.modes)) {
    add_extremes(state_of(weights));
  }
  (void)history_of(sampled(level_, {nodes.begin(), nodes.end()}), projection_.target(),
                   [&](const Vector& update) { nodes.insert(peak_of(change_of(update))); });
  return {nodes.begin(), nodes.end()};
}

Vector Reduction::change_of(const Vector& weights) const {
  return combination(projection_.basis(), combination(level_.ritz.vectors, weights));
}

Vector Reduction::state_of(const Vector& weights) const {
  Vector state = change_of(weights);
  view(state) += view(projection_.initial());
  return state;
}

} // namespace parareal
