#include "jobs/planning/work.hpp"

#include "numerics/schemes/linear_system.hpp"
#include "numerics/sparse/conjugate_gradients.hpp"

namespace parareal {
namespace {

constexpr double bytes_per_entry = sizeof(double) + sizeof(int);
constexpr double multigrid_products = 90; // that a solve with multigrid takes the time of

double state_bytes(const Setup& setup) { return static_cast<double>(sizeof(double) * setup.initial.size()); }
double mass_bytes(const Setup& setup) { return bytes_per_entry * static_cast<double>(setup.system->mass.nonZeros()); }

/// An iteration of conjugate gradients, for this many states.
double product_bytes(const Setup& setup, double states) { return mass_bytes(setup) + 10 * states * state_bytes(setup); }

} // namespace

double solve_bytes(const Setup& setup, const JobSpec& spec) {
  if (spec.iterative() && setup.system) {
    return multigrid_products * product_bytes(setup, 1);
  }
  if (const Cholesky* cholesky = setup.system ? setup.system->cholesky() : nullptr) {
    return 2 * sizeof(double) * static_cast<double>(cholesky->nonzeros()) + mass_bytes(setup) + 2 * state_bytes(setup);
  }
  constexpr double assumed_states = 100; // the size of an LU factor is not known beforehand
  return assumed_states * state_bytes(setup);
}

double fine_solve_bytes(const Setup& setup, const JobSpec& spec, std::size_t states) {
  const auto width = static_cast<double>(batch_width(states));
  if (!spec.iterative() || !setup.system) { // narrow batches wait on memory, and wide ones on arithmetic
    return solve_bytes(setup, spec) * std::max(0.96 + 0.04 * width, width / 5.5);
  }
  const double step = spec.fine.scheme.gamma() * spec.fine.step(spec.discretisation().slice_length);
  const double stiffness = 1 + step * setup.system->stiffest_rate() / 5;
  return stiffness <= ConjugateGradients::most_stiffness
             ? (2 + 1.7 * std::sqrt(stiffness)) * product_bytes(setup, width)
             : static_cast<double>(states) * solve_bytes(setup, spec) / 2;
}

double setup_bytes(const Setup& setup, const JobSpec& spec) {
  if (spec.iterative()) {
    return 3 * solve_bytes(setup, spec);
  }
  const auto unknowns = static_cast<double>(setup.initial.size());
  return 2e5 * unknowns + 0.05 * setup.factor_bytes * setup.factor_bytes / unknowns; // ordering, and factorizing
}

Work work_of(const Setup& setup, const JobSpec& spec, const BasisFacts& basis) {
  constexpr double secant_states = 25; // to learn a pair and to extrapolate, with half of the pairs in place
  const auto dense = [&](double states, double products = 0) {
    return (states * state_bytes(setup) + (products > 0 ? products * mass_bytes(setup) : 0)) / solve_bytes(setup, spec);
  };
  Work work{spec.fine.solves(), spec.coarse.solves(), spec.options.accelerate ? dense(secant_states) : 0};
  if (spec.coarse_kind == CoarseKind::fitted) {
    work.coarse += dense(2 * work.coarse);
  }
  if (spec.builds_basis()) {
    const auto modes = static_cast<double>(basis.modes);
    work.coarse = dense(2 * modes + 3, 1) + (basis.settled ? 0 : 1 + dense(modes));
    // Each vector takes a solve, four sparse products, and three passes over those before it.
    work.basis = modes * (1 + dense(3 * modes / 2, 4));
  }
  return work;
}

void charge(JobSpec& spec, const Work& work) {
  Costs& costs = spec.options.costs;
  const CoarsePrices prices = spec.cost_step > 0 ? CoarsePrices{spec.cost_step} : spec.prices;
  const bool measured = spec.builds_basis() && prices.reduced > 0;
  if (prices.solve > 0) {
    costs.coarse = (measured ? prices.reduced : prices.solve * work.coarse) + prices.solve * work.secant;
  }
  const double solve = prices.solve > 0 ? prices.solve : costs.fine / work.fine;
  spec.cost_basis = (measured ? prices.basis : solve * work.basis) + solve * spec.automatic.trial_solves;
}

} // namespace parareal
