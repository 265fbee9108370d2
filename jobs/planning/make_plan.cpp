#include "jobs/planning/make_plan.hpp"

#include "jobs/equations/problems.hpp"
#include "jobs/planning/automatic.hpp"
#include "parareal/errors.hpp"
#include "runtime/support/text.hpp"

namespace parareal {
namespace {

PricedPlan calibrated_draft(const Request& request, const Calibration* calibration) {
  PricedPlan draft{draft_plan(request)};
  if (calibration != nullptr) {
    apply_calibration(*calibration, draft);
  }
  return draft;
}

/// Throws InputError unless the states can be divided among the space ranks, and be sent as the payload says.
void require_fitting_ranks(const Plan& plan, const Equations& equations, Purpose purpose) {
  const std::size_t payload = plan.options.payload;
  const std::size_t unknowns = equations.initial.size();
  const bool too_few = unknowns < static_cast<std::size_t>(plan.space_ranks);
  const bool real = purpose == Purpose::solve || purpose == Purpose::calibrate;
  if (purpose == Purpose::solve && payload != 0 && payload < equations.state_bytes()) {
    throw InputError(concat("--payload: real messages cannot be smaller than the state, which has ",
                            equations.state_bytes(), " bytes"));
  }
  if (real && plan.space_ranks > 1 && !equations.traits.sparse) {
    throw InputError("--space-ranks is for meshes and matrices, not for " + title_of(plan.problem));
  }
  if (real && too_few) {
    throw InputError(concat("--space-ranks: ", unknowns, " unknowns are too few for ", plan.space_ranks, " ranks"));
  }
  if (purpose == Purpose::simulate && payload == 0 && too_few) {
    throw InputError(
        "--space-ranks: the problem has fewer unknowns than that; if it stands for a larger one, give --payload");
  }
}

/// Settles the sparse solver, the coarse solver, the acceleration and the schedule.
void choose_method(PricedPlan& draft, const Equations& equations, RunSite& site, const PlanContext& context) {
  Plan& plan = draft.plan;
  if (context.purpose == Purpose::calibrate) {
    plan.options.schedule = plan.parallel() ? plan.options.schedule : Schedule::pipelined;
    plan.given_flags.emplace_back("schedule");
  }
  const Schedule asked_for = plan.options.schedule;
  if (plan.solver == Solver::automatic && !plan.iterative() && !site.fits_factors(plan)) {
    plan.solver = Solver::iterative;
  }
  if (plan.automatic) {
    draft = choose_automatically(draft, equations, site, context);
  }
  if (equations.traits.sparse || plan.iterative()) {
    plan.solver = plan.iterative() ? Solver::iterative : Solver::direct;
  }
  if (context.purpose == Purpose::predict) {
    plan.options.schedule = asked_for;
  } else if (context.purpose == Purpose::bounds) {
    plan.options.schedule = Schedule::sync;
    plan.solver = site.fits_factors(plan) ? Solver::direct : Solver::iterative;
  }
}

/// Settles whether a simulation or an analysis computes on a few modes, which it does wherever they can be found.
void choose_numerics(Plan& plan, const Equations& equations, RunSite& site, Purpose purpose) {
  const bool wanted = purpose == Purpose::bounds || (plan.numerics != Numerics::full && !equations.traits.external);
  const std::string obstacle = !wanted                              ? ""
                               : equations.traits.constant_matrices ? site.reduce(plan)
                                                                    : equations.why_no_matrices;
  plan.numerics = wanted && obstacle.empty() ? Numerics::reduced : Numerics::full;
  if (!obstacle.empty() && purpose == Purpose::simulate) {
    plan.warnings.push_back("full numerics are simulated, since reduced ones do not apply: " + obstacle);
  }
  if (plan.options.payload == 0 && (plan.numerics == Numerics::reduced || plan.space_ranks > 1)) {
    plan.options.payload = equations.state_bytes(); // The simulated ranks hold something else than what they send.
  }
}

/// Has the site build the basis if the plan needs one, and completes the costs.
void settle_costs(PricedPlan& draft, const Equations& equations, RunSite& site, Purpose purpose) {
  Plan& plan = draft.plan;
  Costs& costs = plan.options.costs;
  Plan priced = plan; // A simulation prices the coarse solver under any schedule, so that its runs can be compared.
  priced.options.schedule = purpose == Purpose::simulate ? Schedule::sync : plan.options.schedule;
  if (priced.builds_basis() && plan.basis.modes == 0) {
    plan.basis = site.build_basis(priced, most_coarse_modes);
  }
  if (costs.fine == 0 && purpose != Purpose::simulate && purpose != Purpose::bounds) {
    return;
  }
  const WorkInSolves work = work_of(equations, priced, plan.basis);
  if (costs.fine == 0 && purpose == Purpose::simulate) {
    costs = site.measure_costs(priced);
    costs.coarse += costs.fine * work.acceleration_per_slice / work.fine_per_slice;
    draft.prices = {0, costs.coarse, plan.basis.seconds, draft.prices.wasted_solves};
  } else if (costs.fine == 0) {
    plan.cost_per_solve = 1;
    costs.fine = work.fine_per_slice;
  }
  charge(plan, draft.prices, work);
}

/// Tells the library what a checkpoint of this run must agree on, and how far it can be trusted.
void describe_checkpoint(Plan& plan, const Equations& equations) {
  Checkpointing& checkpoint = plan.options.checkpoint;
  checkpoint.identity = equations.identity(plan);
  checkpoint.overwrite = plan.overwrite && !checkpoint.resume;
  checkpoint.inexact = plan.iterative() && equations.traits.constant_matrices;
}

} // namespace

Plan make_plan(const Request& request, const Equations& equations, RunSite& site, const PlanContext& context) {
  const Purpose purpose = context.purpose;
  PricedPlan draft = calibrated_draft(request, context.calibration);
  Plan& plan = draft.plan;
  require_fitting_method(plan, equations);
  if (purpose == Purpose::bounds && plan.coarse_kind == CoarseKind::ladder) {
    throw InputError("bounds hold for two solvers, and a ladder has three; 'parareal simulate' gives its iterations");
  }
  if (context.calibration != nullptr) {
    plan.warnings = check_calibration(*context.calibration, plan, equations, request.costs.given());
  }
  if (plan.hides_solvers()) { // A user's own program, or the run that is replayed, has decided the rest.
    return plan;
  }
  require_fitting_ranks(plan, equations, purpose);
  choose_method(draft, equations, site, context);
  if (!plan.parallel()) {
    plan.options.error_share = 0;
  }
  if (purpose == Purpose::simulate || purpose == Purpose::bounds) {
    choose_numerics(plan, equations, site, purpose);
  }
  if (!is_stepper(plan.problem)) {
    settle_costs(draft, equations, site, purpose);
  } else if (purpose == Purpose::simulate && plan.options.costs.fine == 0) {
    plan.options.costs = site.measure_costs(plan);
  }
  if (purpose == Purpose::solve && !plan.options.checkpoint.directory.empty()) {
    describe_checkpoint(plan, equations);
  }
  return plan;
}

void require_fitting_method(const Plan& plan, const Equations& equations) {
  const Traits& traits = equations.traits;
  if (plan.coarse_kind == CoarseKind::fitted && !traits.linear) {
    throw InputError("--coarse fitted is for linear problems, and this one is nonlinear; try --accelerate, or --auto");
  }
  if (plan.coarse_kind == CoarseKind::reduced && !traits.constant_matrices) {
    throw InputError("--coarse reduced is for symmetric linear problems with separable loads, but " +
                     equations.why_no_matrices + "; try --auto");
  }
  if (plan.coarse_kind == CoarseKind::ladder && plan.coarse.steps > plan.fine.steps) {
    throw InputError(concat("--coarse-steps: a ladder's lowest rung cannot take more than the ", plan.fine.steps,
                            " steps of the fine solver"));
  }
  if (plan.iterative() && traits.constant_matrices && !traits.symmetric) {
    throw InputError(concat(plan.space_ranks > 1 ? "--space-ranks" : "--solver iterative",
                            " is for symmetric matrices, and these are not; use --solver direct, on one space rank"));
  }
}

Plan checked_draft(const Request& request, const Calibration* calibration) {
  try {
    validate(draft_plan(request).options, request.slices, request.time_ranks());
  } catch (const InputError& error) {
    throw InputError(concat(error.what(), request.space_ranks > 1 ? " (this counts the ranks in time)" : ""));
  }
  return calibrated_draft(request, calibration).plan;
}

std::optional<std::string> hint_at_auto(const Request& request, const Plan& plan, const Equations& equations,
                                        const PlanContext& context) {
  PricedPlan as_asked = calibrated_draft(request, context.calibration); // A forecast must not rest on measured costs.
  as_asked.plan.solver = plan.solver;
  return faster_choice(as_asked, equations, context.network);
}

} // namespace parareal
