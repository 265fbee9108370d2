#include "jobs/work.hpp"

#include "numerics/schemes/linear_system.hpp"

namespace parareal {
namespace {

constexpr double bytes_per_entry = sizeof(double) + sizeof(int);

double state_bytes(const Setup& setup) { return static_cast<double>(sizeof(double) * setup.initial.size()); }
double mass_bytes(const Setup& setup) { return bytes_per_entry * static_cast<double>(setup.system->mass.nonZeros()); }

} // namespace

double solve_bytes(const Setup& setup) {
  if (const Cholesky* cholesky = setup.system ? setup.system->cholesky() : nullptr) {
    return 2 * sizeof(double) * static_cast<double>(cholesky->nonzeros()) + mass_bytes(setup) + 2 * state_bytes(setup);
  }
  constexpr double assumed_states = 100; // the size of an LU factor is not known beforehand
  return assumed_states * state_bytes(setup);
}

Work work_of(const Setup& setup, const JobSpec& spec, const BasisFacts& basis) {
  constexpr double secant_states = 25; // to learn a pair and to extrapolate, with half of the pairs in place
  const auto dense = [&](double states, double products = 0) {
    return (states * state_bytes(setup) + (products > 0 ? products * mass_bytes(setup) : 0)) / solve_bytes(setup);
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
