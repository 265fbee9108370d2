#include "jobs/planning/automatic.hpp"

#include "jobs/planning/memory.hpp"
#include "parareal/errors.hpp"
#include "runtime/support/levels.hpp"

#include <fmt/format.h>

namespace parareal {
namespace {

/// A run that --auto could choose, and what the model expects of it.
struct Candidate : PricedPlan {
  Forecast forecast;
};

/// Returns the plan with each coarse solver that is open to it. Of equally fast ones, the first will win.
std::vector<Plan> with_each_coarse(const Plan& plan, const Traits& traits, const Forecaster& forecaster) {
  std::vector<Plan> plans;
  const auto add = [&](CoarseKind kind, const Scheme& scheme, std::size_t steps) {
    Plan other = plan;
    other.coarse_kind = kind;
    other.coarse = {scheme, steps};
    if ((!plan.keeps("coarse") || other.coarse_name() == plan.coarse_name()) &&
        (!plan.keeps("coarse-steps") || (steps == plan.coarse.steps && kind != CoarseKind::reduced))) {
      plans.push_back(other);
    }
  };
  for (const std::size_t steps : tuning::coarse_step_counts) {
    for (const Scheme& scheme : {Scheme::backward_euler, Scheme::sdirk2}) {
      if (Stepping{scheme, steps}.solves() <= tuning::most_coarse_share * plan.fine.solves()) {
        add(CoarseKind::stepped, scheme, steps);
      }
    }
  }
  for (std::size_t solves = tuning::fewest_fitted_solves; traits.linear && solves <= tuning::most_fitted_solves;
       ++solves) {
    add(CoarseKind::fitted, Scheme::backward_euler, solves);
  }
  if (forecaster.likely_modes() > 0) {
    add(CoarseKind::reduced, Scheme::backward_euler, 1);
  }
  add(CoarseKind::ladder, plan.fine.scheme,
      plan.keeps("coarse-steps") ? plan.coarse.steps : fewest_ladder_steps(plan.fine));
  plans.push_back(plan);
  return plans;
}

/// Returns the parallel schedules that are worth a forecast. `eager` leaves settled slices alone and rides out noise,
/// and `multilevel` has no serial sweep, but both can lose where errors are not damped.
std::vector<Schedule> schedules_for(const Plan& plan, const Forecaster& forecaster) {
  if (plan.keeps("schedule")) {
    return {plan.options.schedule};
  }
  const Perturbation& noise = plan.options.perturbation;
  const bool uneven = noise.jitter > 0 || !noise.slow_ranks.empty() || noise.stall_probability > 0;
  const bool eager = plan.space_ranks == 1 && forecaster.diffusive() && plan.coarse_kind != CoarseKind::reduced &&
                     (uneven || plan.slices_per_rank() > 1);
  std::vector schedules{eager ? Schedule::eager : Schedule::pipelined};
  const Partition window{0, plan.slices_at_once(), static_cast<std::size_t>(plan.time_ranks())};
  if (forecaster.diffusive() && plan.coarse.scheme.damps_stiff_modes() &&
      levels_over(window, plan.options).size() > 1) {
    schedules.push_back(Schedule::multilevel);
  }
  return schedules;
}

double states_on_a_rank(const Plan& plan) { return static_cast<double>(plan.states_for(plan.slices_per_rank(), 1)); }

/// Whether a ladder that the user has not asked for would have a middle rung, and would fit into this many `states`.
bool suits_ladder(const Plan& plan, const Equations& equations, double states) {
  return plan.discretisation().coarse_step_counts().size() > 1 &&
         states_on_a_rank(plan) + states_for_rungs(equations, plan) < states;
}

/// Returns the parallel runs that are open to the draft, the fastest first. A rank has room for this many `states`.
std::vector<Candidate> candidates_for(const PricedPlan& draft, const Equations& equations, const Forecaster& forecaster,
                                      double states) {
  const Plan& given = draft.plan;
  CoarsePrices prices = draft.prices;
  if (prices.per_solve == 0 && given.options.costs.coarse > 0 && given.coarse_kind != CoarseKind::reduced) {
    prices.per_solve = given.options.costs.coarse / given.coarse.solves(); // --cost-coarse is for the solver as given.
  }
  std::vector<Candidate> candidates;
  const auto add = [&](const Plan& plan) {
    candidates.push_back({{plan, prices}, forecaster.forecast({plan, prices}, forecaster.likely_modes())});
  };
  for (Plan& each : with_each_coarse(given, equations.traits, forecaster)) {
    if (each.has_ladder() && !given.has_ladder() && !suits_ladder(each, equations, states)) {
      continue;
    }
    for (const Schedule schedule : schedules_for(each, forecaster)) {
      each.options.schedule = schedule;
      each.options.accelerate = given.options.accelerate;
      add(each);
      if (!each.has_ladder() && !std::exchange(each.options.accelerate, true) && states_on_a_rank(each) < states) {
        add(each);
      }
    }
  }
  std::stable_sort(candidates.begin(), candidates.end(),
                   [](const Candidate& a, const Candidate& b) { return a.forecast.seconds < b.forecast.seconds; });
  return candidates;
}

Candidate sequential_for(PricedPlan draft, const Forecaster& forecaster) {
  draft.plan.options.schedule = Schedule::sequential;
  return {draft, forecaster.forecast(draft, 0)};
}

/// Returns the parallel candidate, or the sequential one if the user allows it and it is about as fast.
const Candidate& or_sequential(const Candidate& parallel, const Candidate& sequential) {
  const bool pays = tuning::least_speedup * parallel.forecast.seconds < sequential.forecast.seconds;
  return pays || parallel.plan.keeps("schedule") ? parallel : sequential;
}

/// Returns the flags that would give the plan's choices without --auto.
std::string flags_of(const Plan& plan) {
  const std::string method = plan.method_flags();
  return fmt::format("{}{}--schedule {}{}", method, method.empty() ? "" : " ", name_of(plan.options.schedule),
                     plan.solver == Solver::iterative ? " --solver iterative" : "");
}

std::string promise_of(const Candidate& parallel, const Candidate& sequential) {
  return fmt::format("{} iteration{} and a speedup of {:.2g}", parallel.forecast.iterations,
                     parallel.forecast.iterations == 1 ? "" : "s",
                     sequential.forecast.seconds / parallel.forecast.seconds);
}

/// Returns the `choice` with its reason, which begins with `why`. `parallel` is the best parallel run that was left.
PricedPlan explained(const Candidate& choice, const Candidate& parallel, const Candidate& sequential,
                     const std::string& why) {
  PricedPlan result = choice;
  Plan& plan = result.plan;
  plan.reason =
      plan.parallel()
          ? fmt::format("chose {}: {}a rough model expects {}", flags_of(plan), why, promise_of(choice, sequential))
          : fmt::format("chose {}: {}Parareal would not pay on {} rank{}{}, where a rough model expects {} at best",
                        flags_of(plan), why, plan.time_ranks(), plan.time_ranks() == 1 ? "" : "s",
                        plan.space_ranks == 1 ? "" : " in time", promise_of(parallel, sequential));
  return result;
}

/// Nothing is known of solvers that are other programs, so this chooses only what is safe for any.
void choose_for_external(Plan& plan) {
  if (plan.has_ladder()) {
    plan.reason = "had nothing to choose, since the ladder decides while it runs";
    return;
  }
  const bool too_few = plan.time_ranks() < tuning::fewest_ranks_for_programs && !plan.keeps("schedule");
  plan.options.schedule = too_few ? Schedule::sequential : plan.options.schedule;
  plan.options.accelerate = true;
  plan.reason =
      fmt::format("chose {}: {}", flags_of(plan),
                  too_few ? "programs do not batch, so Parareal would not pay on so few ranks"
                          : "the solvers are programs, of which it knows nothing; sweep can compare schedules");
}

/// Compares the two sparse solvers, each with its set-up and its fastest run.
Solver faster_solver(PricedPlan draft, const Equations& equations, const Forecaster& forecaster, double states) {
  const auto to_set_up = [&](Solver solver) {
    draft.plan.solver = solver;
    return setup_bytes(equations, draft.plan) / tuning::bytes_per_second;
  };
  const auto in_all = [&](Solver solver) {
    const double before = to_set_up(solver);
    const Candidate sequential = sequential_for(draft, forecaster);
    return before + (draft.plan.parallel()
                         ? or_sequential(candidates_for(draft, equations, forecaster, states)[0], sequential)
                         : sequential)
                        .forecast.seconds;
  };
  const double to_beat =
      std::max(tuning::least_iterative_gain * in_all(Solver::iterative), tuning::least_seconds_to_iterate);
  // Pricing the direct solver's run takes the ordering, which is a good part of its set-up, so that comes second.
  return to_set_up(Solver::direct) > to_beat || in_all(Solver::direct) > to_beat ? Solver::iterative : Solver::direct;
}

/// Returns the most modes that a basis on trial may get: about as many as keep it within memory and ahead of the `next`
/// best run.
std::size_t trial_modes(const Candidate& reduced, const Candidate& next, const Forecaster& forecaster, double states) {
  std::size_t most = most_coarse_modes;
  const double room = states - states_on_a_rank(reduced.plan);
  while (most > forecaster.likely_modes() &&
         (forecaster.forecast(reduced, most).seconds > next.forecast.seconds || 2 * static_cast<double>(most) > room)) {
    most -= 1 + most / tuning::basis_search_divisor;
  }
  return std::min(most_coarse_modes, most + most / tuning::basis_margin_divisor);
}

/// Builds a basis on trial. One that cannot be built has no modes.
BasisFacts try_basis(RunSite& site, const Plan& plan, std::size_t most_modes) {
  try {
    return site.build_basis(plan, most_modes);
  } catch (const InputError&) {
    return {};
  }
}

} // namespace

PricedPlan choose_automatically(PricedPlan draft, const Equations& equations, RunSite& site,
                                const PlanContext& context) {
  Plan& plan = draft.plan;
  const Traits& traits = equations.traits;
  const double states = site.room_for_states(plan);
  const Forecaster forecaster(equations, plan, context.network);
  if (plan.solver == Solver::automatic && !plan.iterative() && traits.mesh_size && traits.constant_matrices &&
      plan.options.costs.fine == 0) {
    plan.solver = faster_solver(draft, equations, forecaster, states);
  }
  if (!plan.parallel()) {
    plan.reason = plan.solver == Solver::iterative ? "chose " + flags_of(plan)
                                                   : "had nothing to choose for --schedule sequential";
    return draft;
  }
  if (traits.external) {
    choose_for_external(plan);
    return draft;
  }
  const Candidate sequential = sequential_for(draft, forecaster);
  std::vector<Candidate> all = candidates_for(draft, equations, forecaster, states);
  if (context.needs_two_solvers && !plan.has_ladder()) {
    std::erase_if(all, [](const Candidate& each) { return each.plan.has_ladder(); });
  }
  const auto stepping = std::ranges::find_if(all, [](const Candidate& each) { return !each.plan.builds_basis(); });
  if (stepping == all.begin() || stepping == all.end() || !or_sequential(all[0], sequential).plan.parallel()) {
    const char* why = !traits.constant_matrices ? "each step iterates, so no reduced coarse solver applies; "
                      : plan.space_ranks > 1    ? "a reduced coarse solver needs whole states; "
                      : forecaster.likely_modes() == 0
                          ? "no reduced coarse solver applies to these matrices and loads; "
                          : "";
    return explained(or_sequential(all[0], sequential), all[0], sequential, why);
  }

  // A reduced coarse solver leads, but only building its basis shows whether a small one is enough.
  const Candidate& next = or_sequential(*stepping, sequential);
  Candidate reduced = all[0];
  const BasisFacts basis = try_basis(site, reduced.plan, trial_modes(reduced, next, forecaster, states));
  if (basis.settled) {
    reduced.plan.basis = basis;
    reduced.forecast = forecaster.forecast(reduced, basis.modes);
    return explained(
        reduced, reduced, sequential,
        fmt::format("the problem is linear and symmetric, and {} modes reproduce the fine solver; ", basis.modes));
  }
  PricedPlan result =
      explained(next, *stepping, sequential,
                basis.modes == 0 ? "no reduced basis could be built; "
                                 : fmt::format("a reduced basis of {} modes was not enough; ", basis.modes));
  result.prices.wasted_solves = work_of(equations, reduced.plan, basis).basis;
  return result;
}

std::optional<std::string> faster_choice(const PricedPlan& run, const Equations& equations, const Network& network) {
  const Plan& plan = run.plan;
  if (plan.automatic || !plan.parallel() || plan.builds_basis() || equations.traits.external || plan.space_ranks > 1) {
    return std::nullopt;
  }
  const Forecaster forecaster(equations, plan, network);
  const double own = forecaster.forecast(run, 0).seconds;
  if (own < tuning::least_seconds_for_hint) {
    return std::nullopt;
  }
  const Candidate best =
      or_sequential(candidates_for(run, equations, forecaster, HUGE_VAL)[0], sequential_for(run, forecaster));
  if (own < tuning::least_gain_for_hint * best.forecast.seconds) {
    return std::nullopt;
  }
  return fmt::format("--auto may be about {:.2g} times faster (modelled), with {}", own / best.forecast.seconds,
                     flags_of(best.plan));
}

} // namespace parareal
