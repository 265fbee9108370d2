#include "jobs/planning/work.hpp"

#include "jobs/planning/memory.hpp"
#include "jobs/planning/tuning.hpp"
#include "numerics/sparse/batch_kernel.hpp"
#include "numerics/sparse/conjugate_gradients.hpp"

namespace parareal {
namespace {

double state_bytes(const Equations& equations) { return static_cast<double>(equations.state_bytes()); }
double mass_bytes(const Equations& equations) {
  return static_cast<double>((sizeof(double) + sizeof(int)) * equations.traits.mass_entries);
}

/// The bytes that one iteration of conjugate gradients reads, for this many states.
double product_bytes(const Equations& equations, double states) {
  return mass_bytes(equations) + tuning::states_per_product * states * state_bytes(equations);
}

/// Guesses the costs of a ladder's rungs, as the power of the steps that gives both the coarse and the fine solver's
/// cost. A longer step costs more if it iterates.
std::map<std::size_t, double> guess_rungs(const Plan& plan) {
  const Costs& costs = plan.options.costs;
  const auto ratio = [&](std::size_t steps) {
    return static_cast<double>(steps) / static_cast<double>(plan.coarse.steps);
  };
  const double power = std::log(costs.fine / costs.coarse) / std::log(ratio(plan.fine.steps));
  std::map<std::size_t, double> rungs;
  for (const std::size_t steps : plan.discretisation().coarse_step_counts()) {
    rungs[steps] = costs.coarse * std::pow(ratio(steps), power);
  }
  return rungs;
}

} // namespace

double solve_bytes(const Equations& equations, const Plan& plan) {
  if (plan.iterative() && equations.traits.constant_matrices) {
    return tuning::products_per_multigrid_solve * product_bytes(equations, 1);
  }
  if (const std::optional<FactorSize> factor = equations.factor_size()) {
    return 2 * sizeof(double) * static_cast<double>(factor->nonzeros) + mass_bytes(equations) +
           2 * state_bytes(equations);
  }
  return tuning::unknown_factor_states * state_bytes(equations);
}

double fine_solve_bytes(const Equations& equations, const Plan& plan, std::size_t states, double fastest_decay) {
  const auto width = static_cast<double>(batch_width(states));
  if (!plan.iterative() || !equations.traits.constant_matrices) {
    return solve_bytes(equations, plan) * std::max(1 - tuning::narrow_batch_slope + tuning::narrow_batch_slope * width,
                                                   width / tuning::wide_batch_states);
  }
  const double step = plan.fine.scheme.gamma() * plan.fine.step(plan.slice_length());
  const double condition = 1 + step * fastest_decay / tuning::stiffness_divisor;
  return condition <= ConjugateGradients::most_stiffness
             ? (tuning::least_products + tuning::products_per_root * std::sqrt(condition)) *
                   product_bytes(equations, width)
             : static_cast<double>(states) * solve_bytes(equations, plan) * tuning::fine_multigrid_share;
}

double setup_bytes(const Equations& equations, const Plan& plan) {
  if (plan.iterative()) {
    return tuning::multigrid_setup_solves * solve_bytes(equations, plan);
  }
  const auto unknowns = static_cast<double>(equations.initial.size());
  const double factor = guess_factor_bytes(equations.traits.mesh_size);
  return tuning::ordering_bytes_per_unknown * unknowns + tuning::factorizing_factor * factor * factor / unknowns;
}

WorkInSolves work_of(const Equations& equations, const Plan& plan, const BasisFacts& basis) {
  const auto dense = [&](double states, double products = 0) {
    return (states * state_bytes(equations) + products * mass_bytes(equations)) / solve_bytes(equations, plan);
  };
  WorkInSolves work{plan.fine.solves(), plan.coarse.solves(),
                    plan.options.accelerate || plan.has_ladder() ? dense(tuning::secant_states) : 0};
  if (plan.coarse_kind == CoarseKind::fitted) {
    work.coarse_per_slice += dense(2 * work.coarse_per_slice);
  }
  if (plan.builds_basis()) {
    const auto modes = static_cast<double>(basis.modes);
    work.coarse_per_slice = dense(2 * modes + 3, 1) + (basis.settled ? 0 : 1 + dense(modes));
    // Each vector takes a solve, four sparse products, and three passes over the vectors before it.
    work.basis = modes * (1 + dense(3 * modes / 2, 4));
  }
  return work;
}

void charge(Plan& plan, CoarsePrices prices, const WorkInSolves& work) {
  if (plan.cost_per_solve > 0) {
    prices = {.per_solve = plan.cost_per_solve, .wasted_solves = prices.wasted_solves};
  }
  Costs& costs = plan.options.costs;
  const bool measured = plan.builds_basis() && prices.reduced_slice > 0;
  if (prices.per_solve > 0) {
    costs.coarse = (measured ? prices.reduced_slice : prices.per_solve * work.coarse_per_slice) +
                   prices.per_solve * work.acceleration_per_slice;
  }
  if (plan.has_ladder() && plan.cost_per_solve == 0 && costs.rungs.empty() && costs.coarse > 0) {
    costs.rungs = guess_rungs(plan);
  }
  const double solve = prices.per_solve > 0 ? prices.per_solve : costs.fine / work.fine_per_slice;
  const double basis = measured ? prices.reduced_basis : plan.parallel() ? solve * work.basis : 0;
  plan.basis_cost = basis + solve * prices.wasted_solves;
}

std::vector<double> batch_costs(const Plan& plan, bool batches, const std::function<double(std::size_t)>& seconds) {
  std::map<std::size_t, double> of_width;
  std::vector<double> table;
  for (std::size_t slices = 1; slices <= (batches ? plan.slices_per_rank() : 1); ++slices) {
    const std::size_t first = first_batch(slices, plan.iterative() ? widest_iterated_batch : widest_batch);
    const auto [known, is_new] = of_width.emplace(batch_width(first), 0);
    if (is_new) {
      known->second = seconds(first);
    }
    table.push_back(known->second + (first < slices ? table[slices - first - 1] : 0));
  }
  return table;
}

void normalise_profile(Costs& costs, std::size_t slices) {
  double mean = 0;
  for (std::size_t slice = 0; slice < slices; ++slice) {
    mean += costs.factor_of(slice);
  }
  mean /= static_cast<double>(slices);
  costs.fine *= mean;
  view(costs.batch) *= mean;
  view(costs.profile) /= mean;
}

} // namespace parareal
