#include "jobs/equations/linear_equations.hpp"

#include "jobs/equations/recipe.hpp"
#include "numerics/reduction/reduced_coarse.hpp"
#include "numerics/sparse/subdomain.hpp"
#include "runtime/support/archive.hpp"

namespace parareal {
namespace {

/// Returns the largest rate that this part of the stiffness matrix could give, by Gershgorin's circles.
double rate_bound(const SparseMatrix& part, const SparseMatrix& mass) {
  const Eigen::VectorXd ones = Eigen::VectorXd::Ones(mass.rows());
  const Eigen::ArrayXd weights = mass.cwiseAbs() * ones;
  return (weights > 0).select((part.cwiseAbs() * ones).array() / weights, 0).maxCoeff();
}

/// Returns the least decay rate of a single unknown, or of all of them moving together. Some mode is no faster.
double least_rate(const LinearSystem& system) {
  const Eigen::ArrayXd masses = system.mass.diagonal();
  const double single = (masses > 0).select(system.stiffness.diagonal().array() / masses, 0).minCoeff();
  return std::min(single, system.mass.sum() > 0 ? system.stiffness.sum() / system.mass.sum() : 0);
}

} // namespace

std::string fingerprint_of(const SparseMatrix& matrix) {
  const auto bytes = [](const auto* data, Eigen::Index count) {
    return checksum({reinterpret_cast<const char*>(data), static_cast<std::size_t>(count) * sizeof *data});
  };
  return fingerprint(bytes(matrix.valuePtr(), matrix.nonZeros()), bytes(matrix.innerIndexPtr(), matrix.nonZeros()),
                     bytes(matrix.outerIndexPtr(), matrix.outerSize()));
}

LinearEquations::LinearEquations(std::shared_ptr<const LinearSystem> system, Vector initial_state)
    : system_(std::move(system)) {
  initial = std::move(initial_state);
  traits = {.sparse = true,
            .linear = true,
            .constant_matrices = true,
            .symmetric = system_->symmetric(),
            .mass_entries = static_cast<std::size_t>(system_->mass.nonZeros()),
            .stiffness_entries = static_cast<std::size_t>(system_->stiffness.nonZeros())};
}

Propagators LinearEquations::make_solvers(const SolverRecipe& recipe) const {
  const SolverTarget& target = recipe.target;
  const auto iteration =
      target.space ? std::optional(IterativeSettings{target.space, target.tolerance, target.slices, target.check_mass})
                   : std::nullopt;
  Discretisation discretisation = target.discretisation;
  discretisation.kind = recipe.needs_coarse ? discretisation.kind : CoarseKind::none;
  const bool builds_basis = discretisation.kind == CoarseKind::reduced;

  // The basis is built as one more of the set-up tasks, so that a rank builds it while others factorize.
  ReducedCoarse reduced;
  const auto with_basis = [&](std::vector<SetupTask> tasks) {
    if (builds_basis) {
      tasks.push_back(basis_task(reduced, *system_, initial, target, recipe.most_modes));
    }
    recipe.runner(tasks);
  };
  auto problem =
      std::make_unique<LinearProblem>(*system_, discretisation, probe_weights(), recipe.approve, with_basis, iteration);
  problem->reserve(recipe.batch);
  const BasisFacts facts = reduced.facts;
  if (builds_basis) {
    set_reduced_coarse(*problem, std::move(reduced), *system_, initial, discretisation.slice_length, recipe.strides,
                       iteration);
  } else {
    for (const std::size_t stride : recipe.strides) {
      problem->prepare({stride, discretisation.coarse.steps}, *system_, recipe.approve);
    }
  }
  if (discretisation.kind == CoarseKind::ladder) {
    problem->keep(system_);
  }
  return {std::move(problem), facts};
}

/// A copy shares the factors, and has work space of its own for fine solves that interleave with those of other ranks.
std::function<std::shared_ptr<Problem>()>
LinearEquations::share_among_simulated_ranks(std::shared_ptr<Problem> problem) const {
  return [problem] { return std::make_shared<LinearProblem>(dynamic_cast<const LinearProblem&>(*problem)); };
}

Dynamics LinearEquations::dynamics(const Discretisation& discretisation) const {
  const std::size_t signals = system_->forcing.signals.size();
  Dynamics result{.slowest_decay = least_rate(*system_), .driven = signals > 0, .load_signals = signals};
  if (traits.symmetric) {
    result.fastest_decay = system_->stiffest_rate();
    result.reducible = signals <= Projection::most_signals && system_->stiffness.diagonal().minCoeff() >= 0 &&
                       system_->mass.diagonal().minCoeff() > 0;
    result.keeps_stiff_modes = leaves_stiff_modes(*system_, discretisation);
  } else { // The symmetric part of the stiffness matrix damps, and the rest turns.
    const SparseMatrix transposed = system_->stiffness.transpose();
    result.fastest_decay = rate_bound(system_->stiffness + transposed, system_->mass) / 2;
    result.fastest_turning = rate_bound(system_->stiffness - transposed, system_->mass) / 2;
  }
  return result;
}

std::optional<FactorSize> LinearEquations::factor_size() const {
  const Cholesky* cholesky = system_->cholesky();
  return cholesky != nullptr ? std::optional(FactorSize{cholesky->nonzeros(), cholesky->stored_values()})
                             : std::nullopt;
}

std::shared_ptr<const SparseMatrix> LinearEquations::couplings() const {
  const auto pattern = std::make_shared<SparseMatrix>(system_->mass + system_->stiffness);
  *pattern += SparseMatrix(pattern->transpose()); // A file may store a zero on one side of the diagonal only.
  return pattern;
}

std::unique_ptr<Equations> LinearEquations::part_on(const Subdomain& subdomain, double /*t_start*/) const {
  const Forcing& forcing = system_->forcing;
  const auto system = std::make_shared<LinearSystem>();
  subdomain.equations_of(system_->mass).swap(system->mass);
  subdomain.equations_of(system_->stiffness).swap(system->stiffness);
  system->load = subdomain.own_of(system_->load);
  system->forcing = {forcing.signals, subdomain.rows_of(forcing.loads), subdomain.rows_of(forcing.inertia)};
  auto part = std::make_unique<LinearEquations>(system, Vector());
  cut_data(subdomain, *part);
  part->traits.definite_mass = traits.definite_mass;
  return part;
}

Identity LinearEquations::identity(const RunSettings& run) const {
  Identity values = Equations::identity(run);
  values["problem"] = "linear"; // The matrices say everything, wherever they came from.
  values["mass matrix (checksum)"] = fingerprint_of(system_->mass);
  values["stiffness matrix (checksum)"] = fingerprint_of(system_->stiffness);
  values["boundary values and sources (checksum)"] = fingerprint(system_->load);
  if (const Forcing& forcing = system_->forcing; !forcing.signals.empty()) {
    std::string& sum = values["formulas and tables (checksum)"];
    sum = fingerprint(fingerprint_of(forcing.loads), fingerprint_of(forcing.inertia));
    std::ranges::for_each(forcing.signals,
                          [&](const Formula& signal) { sum = fingerprint(sum, signal.fingerprint()); });
  }
  return values;
}

} // namespace parareal
