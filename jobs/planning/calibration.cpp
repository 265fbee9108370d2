#include "jobs/planning/calibration.hpp"

#include "jobs/equations/problems.hpp"
#include "jobs/planning/tuning.hpp"
#include "numerics/sparse/batch_kernel.hpp"
#include "numerics/sparse/conjugate_gradients.hpp"
#include "parareal/errors.hpp"
#include "runtime/iteration/middle_rule.hpp"
#include "runtime/support/median.hpp"

#include <filesystem>
#include <fmt/format.h>
#include <fmt/ranges.h>

namespace parareal {
namespace {

const MeasuredCost& cost_for(const Calibration& calibration, const Plan& plan) {
  const std::span<const MeasuredCost> all = calibration.all_costs();
  const auto found = std::ranges::find(all, plan.space_ranks, &MeasuredCost::space_ranks);
  if (found == all.end()) {
    std::vector<int> known;
    std::ranges::transform(all, std::back_inserter(known), &MeasuredCost::space_ranks);
    throw InputError(fmt::format(
        "the calibration has costs for --space-ranks {}, but not for {}; calibrate with those, or give --cost-space",
        fmt::join(known, ","), plan.space_ranks));
  }
  if (const bool iterative = found->solver == Solver::iterative;
      !found->imposed && plan.solver != Solver::automatic && iterative != plan.iterative()) {
    throw InputError(
        fmt::format("the calibration was measured with the {} solver; calibrate with this one, or leave out --solver",
                    iterative ? "iterative" : "direct"));
  }
  return *found;
}

/// Gives the plan the measured contention, unless the user gave another. The measured costs are for all cores busy, so
/// the factors become relative to that.
void apply_contention(const MeasuredCost& cost, Plan& plan) {
  if (cost.contention.empty()) {
    return;
  }
  const double when_measured = cost.contention.rbegin()->second;
  const auto is_fit = [](const auto& each) { return each.first >= 1 && each.second > 0 && std::isfinite(each.second); };
  if (!std::ranges::all_of(cost.contention, is_fit)) {
    throw InputError("the calibration is damaged: its contention must have positive cores and factors");
  }
  plan.contention = plan.contention.empty() ? cost.contention : plan.contention;
  plan.scale_contention(1 / when_measured);
}

} // namespace

void apply_calibration(const Calibration& calibration, PricedPlan& draft) {
  Plan& plan = draft.plan;
  Costs& costs = plan.options.costs;
  plan.uncertainty = tuning::error_with_imposed_costs;
  if (costs.fine > 0) {
    return;
  }
  const MeasuredCost& cost = cost_for(calibration, plan);
  const Plan& measured = calibration.measured_run;
  plan.solver = cost.solver == Solver::automatic ? plan.solver : cost.solver;
  costs = {cost.fine, cost.coarse};
  if (cost.imposed) {
    plan.cost_per_solve = measured.cost_per_solve;
    costs.fine = plan.cost_per_solve > 0 ? plan.cost_per_solve * plan.fine.solves() : costs.fine;
    return;
  }
  plan.uncertainty = std::hypot(tuning::error_of_measured_costs, cost.drift.value_or(tuning::assumed_drift));
  apply_contention(cost, plan);
  if (plan.hides_solvers()) { // The command knows neither the steps nor the slices, so the costs hold as they are.
    costs.rungs = cost.rungs;
    costs.profile = measured.program ? cost.profile : Vector{};
    plan.options.perturbation.jitter =
        plan.options.perturbation.jitter > 0 ? plan.options.perturbation.jitter : cost.fine_noise;
    return;
  }
  const double more_steps = plan.fine.solves() / measured.fine.solves();
  const std::vector<double>& batch = cost.batch;
  draft.prices = cost.basis ? CoarsePrices{cost.fine / measured.fine.solves(), cost.coarse, *cost.basis}
                            : CoarsePrices{cost.coarse / cost.coarse_solves.value_or(measured.coarse.solves())};
  costs.fine *= more_steps;
  costs.coarse = draft.prices.per_solve * plan.coarse.solves();
  for (std::size_t i = 0; i < plan.slices_per_rank() && !batch.empty(); ++i) { // Past the table, the batches repeat.
    costs.batch.push_back(i < batch.size() ? batch[i] * more_steps
                                           : costs.batch[i - batch.size()] + batch.back() * more_steps);
  }
  if (plan.fine.scheme.name == measured.fine.scheme.name) {
    costs.rungs = {cost.rungs.begin(), cost.rungs.lower_bound(plan.fine.steps)};
  }
  if (plan.has_ladder() && !costs.rungs.empty() && !has_own_coarse(plan.problem)) {
    // The coarse solver is one of the rungs. Only a program's run finds out which.
    costs.coarse = 0;
    draft.prices = {stepper_costs(costs, plan.fine.steps, plan.coarse.steps).coarse / plan.coarse.solves()};
  }
  costs.profile = cost.profile;
  normalise_profile(costs, plan.slices);
  if (plan.options.perturbation.jitter == 0) { // All splits get the same noise, so that a sweep can compare them.
    Vector noises;
    std::ranges::transform(calibration.all_costs(), std::back_inserter(noises), &MeasuredCost::fine_noise);
    plan.options.perturbation.jitter = median(noises);
  }
}

std::vector<std::string> check_calibration(const Calibration& calibration, const Plan& plan, const Equations& equations,
                                           bool own_costs) {
  const Plan& measured = calibration.measured_run;
  if (plan.replay || (plan.program && measured.program)) {
    const auto name = [](const Plan& run) { return std::filesystem::path(run.program.value_or("")).stem(); };
    const bool differs = !own_costs && plan.program && name(plan) != name(measured);
    return differs ? std::vector{"the calibration was measured on another program, " + measured.program.value()}
                   : std::vector<std::string>{};
  }
  const std::optional<bool> same =
      calibration.fingerprint ? *calibration.fingerprint == equations.cost_fingerprint(plan.problem)
                              : seems_same_problem(measured.problem, calibration.unknowns, plan.problem, equations);
  const std::string foreign = fmt::format("the calibration was measured on another problem ({}, with {} unknowns)",
                                          source_of(measured.problem), calibration.unknowns);
  if (same == false && !own_costs && !plan.program) {
    throw InputError(foreign + "; calibrate this one, or give " +
                     (plan.space_ranks > 1 ? "--cost-space" : "--cost-fine and --cost-coarse") +
                     " to use only its network");
  }
  if (own_costs) {
    return same == false && !plan.program ? std::vector{foreign + ", so only its network is used"}
                                          : std::vector<std::string>{};
  }
  std::vector<std::string> warnings;
  if (plan.program) {
    warnings.push_back(foreign + ", and its costs need not be the program's");
  } else if (!same) {
    warnings.emplace_back(
        "the calibration has no fingerprint, so it cannot be checked against this problem; calibrate again to be sure");
  } else if (equations.initial.size() != calibration.unknowns) {
    warnings.push_back(fmt::format("the calibration had other Dirichlet boundaries, and {} unknowns in place of {}",
                                   calibration.unknowns, equations.initial.size()));
  }
  // Where each step iterates, its cost follows its stiffness and the accuracy that it needs.
  if (const auto differs = [](double a, double b, double factor) { return a > factor * b || b > factor * a; };
      !calibration.cost.imposed && (plan.iterative() || equations.traits.assembles_each_step()) &&
      (differs(plan.fine.step(plan.slice_length()), measured.fine.step(measured.slice_length()), 3) ||
       differs(plan.slice_length(), measured.slice_length(), 3) ||
       differs(plan.options.tolerance, measured.options.tolerance, 30) ||
       !has_same_materials(plan.problem, measured.problem))) {
    warnings.emplace_back(
        "each step iterates, and the calibration had other time steps, materials or another tolerance, "
        "so its costs may be off by a factor of 2 or more; calibrate with this run's options");
  }
  if (const std::size_t widest = plan.space_ranks > 1 ? 1
                                 : plan.iterative()   ? widest_iterated_batch
                                                      : widest_batch;
      !calibration.cost.imposed && measured.slices_per_rank() < std::min(plan.slices_per_rank(), widest)) {
    warnings.emplace_back("the calibration had fewer slices per rank, so the gain from batching is underestimated");
  }
  return warnings;
}

} // namespace parareal
