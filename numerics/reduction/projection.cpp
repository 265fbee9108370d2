#include "numerics/reduction/projection.hpp"

#include "numerics/problems/linear_problem.hpp"
#include "runtime/support/memory.hpp"
#include "runtime/support/text.hpp"

namespace parareal {
namespace {

/// Fills `modes.coarse_offsets` with the weights that the cheaper solvers reach from w = 0. It covers every slice at
/// which such a solve may begin, on any level of `multilevel`. `problem` solves the modes' own small `system`.
void add_coarse_offsets(LinearProblem& problem, const LinearSystem& system, const SolverTarget& target,
                        const Vector& times, Modes& modes) {
  const Discretisation& discretisation = target.discretisation;
  const std::size_t window = target.window == 0 ? target.slices : std::min(target.window, target.slices);
  const auto add = [&](const CoarseSolve& solve) {
    std::vector<Vector>& offsets = modes.coarse_offsets[solve];
    offsets.resize(target.slices);
    for (std::size_t first = 0; first + solve.stride <= target.slices; ++first) {
      // A ladder's windows follow the number of ranks, and one set of modes serves all numbers.
      if (discretisation.kind == CoarseKind::ladder || first % window % solve.stride == 0) {
        offsets[first].resize(modes.rates.size());
        problem.advance_coarsely(offsets[first], {first, times[first], times[first + solve.stride]}, solve);
      }
    }
  };
  for (const std::size_t steps : discretisation.coarse_step_counts()) {
    add({1, steps});
  }
  for (CoarseSolve solve{target.coarsening, discretisation.coarse.steps}; solve.stride <= window;
       solve.stride *= target.coarsening) {
    problem.prepare(solve, system);
    add(solve);
  }
}

/// Stores in `modes` the weights that the fine and the coarse solver reach from w = 0 in each slice, which capture the
/// loads that vary in time. `system` is the small system that the modes' weights obey.
void add_offsets(const LinearSystem& system, const SolverTarget& target, Modes& modes) {
  const Vector zero(modes.rates.size());
  require_memory(80 * static_cast<double>(zero.size() * target.slices), "finding this problem's modes",
                 "use fewer slices");
  LinearProblem problem(system, target.discretisation);
  const Vector times = uniform_times(target.start, target.end, target.slices);
  modes.fine_offsets.assign(target.slices, zero);
  std::vector<Vector*> states;
  std::vector<Slice> slices;
  for (Vector& offset : modes.fine_offsets) {
    slices.push_back(slice_of(times, states.size()));
    states.push_back(&offset);
  }
  if (target.discretisation.takes_coarse_steps()) {
    add_coarse_offsets(problem, system, target, times, modes);
  }
  NoPoll poll;
  problem.fine(states, slices, poll);
}

} // namespace

Projection::Projection(const LinearSystem& system, const Vector& initial, const SolverTarget& target)
    : system_(system), initial_(initial), target_(target), residual_(system.load) {
  if (system.forcing.signals.size() > most_signals) {
    obstacle_ = concat("more than ", most_signals, " loads vary in time");
    return;
  }
  view(residual_) -= system.stiffness * view(initial);
  krylov_ = Krylov::start(system, target.discretisation, residual_, target.check_mass, target.space);
  obstacle_ = krylov_               ? ""
              : !system.symmetric() ? "the matrices are not symmetric"
                                    : "M is not positive definite, or a mode grows fast";
}

Vector Projection::projected(const Krylov::Ritz& ritz, const std::function<double(const Vector&)>& function) const {
  Vector in_basis(ritz.rates.size());
  std::ranges::transform(std::span(basis()).first(in_basis.size()), in_basis.begin(), function);
  return products_with(ritz.vectors, in_basis);
}

LinearSystem Projection::modal_system(const Krylov::Ritz& ritz) const {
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

double Projection::rounding_error(const Krylov::Ritz& ritz) const {
  const double step = target_.discretisation.slice_length;
  const auto exact = view(basis()[0]);
  const Eigen::VectorXd right = system_.mass * exact + step * (system_.stiffness * exact);
  Vector weights = projected(ritz, [&](const Vector& vector) { return right.dot(view(vector)); });
  view(weights).array() /= 1 + step * view(ritz.rates).array();
  const Vector reached = combination(basis(), combination(ritz.vectors, weights));
  return (view(reached) - exact).lpNorm<Eigen::Infinity>() / exact.lpNorm<Eigen::Infinity>();
}

Projection::BasisModes Projection::grow(std::size_t size) {
  krylov_->grow(size);
  const Krylov::Ritz ritz = krylov_->ritz();
  const LinearSystem system = modal_system(ritz);
  Modes modes{ritz.rates, system.load, {}, {}};
  if (!system.forcing.signals.empty()) {
    add_offsets(system, target_, modes);
  }
  return {ritz, std::move(modes)};
}

std::vector<Vector> Projection::fine_solutions(const Modes& modes) const {
  const Discretisation& time = target_.discretisation;
  std::vector<Vector> solutions;
  Vector weights(modes.rates.size());
  for (std::size_t most = 1; most < 2 * target_.slices && modes.fine_offsets.empty(); most *= 2) {
    const std::size_t slices = std::min(most, target_.slices);
    const Stepping stepping{time.fine.scheme, time.fine.steps * slices};
    const double length = time.slice_length * static_cast<double>(slices);
    std::ranges::transform(modes.rates, modes.loads, weights.begin(),
                           [&](double rate, double load) { return stepping.across(length, rate, load).offset; });
    solutions.push_back(weights);
  }
  const ModalMap fine = fine_map(modes, time);
  for (std::size_t slice = 0; slice < modes.fine_offsets.size(); ++slice) {
    fine.advance(weights, slice);
    if (slice % (1 + target_.slices / 64) == 0 || slice + 1 == target_.slices) {
      solutions.push_back(weights);
    }
  }
  return solutions;
}

} // namespace parareal
