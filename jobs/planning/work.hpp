// Counts what the parts of a run take in sparse solves, and turns the counts into costs.
// docs/reference/coarse-solvers.md lists them.
#pragma once

#include "jobs/equations/equations.hpp"
#include "jobs/planning/plan.hpp"

namespace parareal {

/// What the parts of a run take, in units of one sparse solve. Dense work counts by the bytes that it reads.
struct WorkInSolves {
  double fine_per_slice = 0;
  double coarse_per_slice = 0;
  double acceleration_per_slice = 0;
  double basis = 0; ///< Building the basis of a reduced coarse solver, which happens once.
};

/// Seconds from which the cost of any coarse solver follows, whichever one a plan ends up with. Zero means unknown.
struct CoarsePrices {
  double per_solve = 0;     ///< One sparse solve of a coarse solver.
  double reduced_slice = 0; ///< A reduced coarse solver on one slice, as it was measured.
  double reduced_basis = 0; ///< Building that solver's basis, as it was measured.
  double wasted_solves = 0; ///< This is a count: the solves that --auto spent on a basis which it gave up.
};

/// A plan in the making, whose coarse solver may still change, with the prices that will then give its costs.
struct PricedPlan {
  Plan plan;
  CoarsePrices prices{};
};

/// The bytes that one sparse solve of the coarse solver reads.
[[nodiscard]] double solve_bytes(const Equations& equations, const Plan& plan);
/// The bytes that one sparse solve of the fine solver reads for a batch of this many `states`. The iterative solver's
/// effort depends on the `fastest_decay` rate of any mode.
[[nodiscard]] double fine_solve_bytes(const Equations& equations, const Plan& plan, std::size_t states,
                                      double fastest_decay);
/// The bytes that could be read in the time that the plan's sparse solver takes to set up.
[[nodiscard]] double setup_bytes(const Equations& equations, const Plan& plan);
/// Counts the work of the plan's method. A reduced coarse solver is taken to have this `basis`.
[[nodiscard]] WorkInSolves work_of(const Equations& equations, const Plan& plan, const BasisFacts& basis);

/// Sets the costs of the coarse solver, of its basis and of a ladder's rungs, in a plan that has a cost for the fine
/// solver.
void charge(Plan& plan, CoarsePrices prices, const WorkInSolves& work);

/// Builds the table for `Costs::batch`, up to the plan's slices per rank if the fine solver `batches`. `seconds` gives
/// the cost of a batch of so many slices, and is asked once for each width that the plan's sparse solver has.
[[nodiscard]] std::vector<double> batch_costs(const Plan& plan, bool batches,
                                              const std::function<double(std::size_t)>& seconds);
/// Scales the profile of the costs to a mean of 1 over this many slices, and moves its mean into the fine costs.
void normalise_profile(Costs& costs, std::size_t slices);

} // namespace parareal
