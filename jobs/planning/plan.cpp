#include "jobs/planning/plan.hpp"

#include "jobs/equations/problems.hpp"
#include "jobs/request/option_table.hpp"
#include "runtime/support/memory.hpp"
#include "runtime/support/text.hpp"
#include "system/json.hpp"

namespace parareal {
namespace {

constexpr std::size_t usual_fitted_solves = 3;

/// Returns the costs for one slice. Those from --cost-step still lack the dense work, which depends on the problem.
Costs given_costs(const CostRequest& given, const Plan& plan) {
  if (given.per_slice.fine > 0 || !given.given()) {
    return given.per_slice;
  }
  if (given.per_solve > 0 && (plan.program || !plan.replay.value_or("").empty())) {
    return {.step = given.per_solve};
  }
  if (given.per_solve > 0 &&
      is_stepper(plan.problem)) { // Only the run finds out how many steps its coarse solver takes.
    return {given.per_solve * plan.fine.solves()};
  }
  if (given.per_solve > 0) {
    return {given.per_solve * plan.fine.solves(), given.per_solve * plan.coarse.solves()};
  }
  const auto [fine, coarse] = given.by_space_ranks.at(plan.space_ranks);
  return {fine, coarse};
}

/// Returns the scheme and the steps of a coarse solver of this type. The user may have given the `steps`.
Stepping coarse_stepping(const CoarseType& type, std::optional<std::size_t> steps, const Stepping& fine) {
  switch (type.kind) {
  case CoarseKind::fitted:
    return {type.scheme, steps.value_or(usual_fitted_solves)};
  case CoarseKind::reduced:
    return {type.scheme, 1};
  case CoarseKind::ladder:
    return {fine.scheme, steps.value_or(fewest_ladder_steps(fine))};
  default:
    return {type.scheme, steps.value_or(1)};
  }
}

} // namespace

std::size_t fewest_ladder_steps(const Stepping& fine) {
  return std::min<std::size_t>(fine.scheme.damps_stiff_modes() ? 1 : 2, fine.steps);
}

std::size_t Plan::states_for(std::size_t slice_count, std::size_t rank_count) const {
  return states_held(slice_count, rank_count, options, has_ladder());
}

std::string Plan::method_flags() const {
  const bool counted = coarse_kind == CoarseKind::fitted || coarse.steps != 1;
  const std::string flags =
      concat(coarse_name() == CoarseType{}.name() ? "" : " --coarse " + coarse_name(),
             counted ? concat(" --coarse-steps ", coarse.steps) : "", options.accelerate ? " --accelerate" : "");
  return flags.empty() || !parallel() ? "" : flags.substr(1);
}

Plan draft_plan(const Request& request) {
  const MethodRequest& method = request.method;
  const bool needs_ladder = is_stepper(request.problem) || (request.options.error_share > 0 && !request.program);
  const CoarseType type = needs_ladder ? CoarseType{CoarseKind::ladder} : method.coarse.value_or(CoarseType{});
  Plan plan{request, type.kind, coarse_stepping(type, method.coarse_steps, request.fine), method.solver,
            method.numerics};
  plan.options.schedule = method.schedule.value_or(Options{}.schedule);
  plan.options.accelerate = method.accelerate;
  plan.automatic = method.automatic;
  for (const auto& [flag, given] :
       {std::pair("coarse", method.coarse || needs_ladder), std::pair("coarse-steps", method.coarse_steps.has_value()),
        std::pair("schedule", method.schedule.has_value())}) {
    if (given) {
      plan.given_flags.emplace_back(flag);
    }
  }
  plan.options.costs = given_costs(request.costs, plan);
  plan.cost_per_solve = request.costs.per_solve;
  plan.costs_by_space_ranks = request.costs.by_space_ranks;
  return plan;
}

Request request_to_repeat(const Plan& plan) {
  Request request{plan,
                  {CoarseType{plan.coarse_kind, plan.coarse.scheme}, plan.coarse.steps, plan.options.schedule,
                   plan.options.accelerate, plan.solver, plan.numerics},
                  {plan.options.costs, plan.cost_per_solve, plan.costs_by_space_ranks}};
  request.options.schedule = Options{}.schedule;
  request.options.accelerate = false;
  request.options.costs = {};
  return request;
}

/// The fields are those of the request that would repeat the plan, with two more among them.
void describe(const JsonNode& json, Plan& plan) {
  Request request = json.reading() ? Request{} : request_to_repeat(plan);
  request.method.automatic = plan.automatic;
  std::vector<std::string> given_flags = plan.given_flags;
  double basis_cost = plan.basis_cost;
  for (const OptionRow& row : option_table(request)) {
    std::ranges::for_each(row.binding.fields, [&](const Binding::Field& field) { field.describe(json); });
    if (row.flag.name == "auto") {
      json.if_stored("auto_keeps", given_flags);
    } else if (row.flag.name == "cost-step") {
      json.if_stored("cost_basis", basis_cost);
    }
  }
  if (json.reading()) {
    require_known_problem(json, request.problem);
    const auto by_space_ranks = std::exchange(request.costs.by_space_ranks, {}); // The stored costs already follow it.
    plan = draft_plan(request);
    plan.given_flags = given_flags;
    plan.basis_cost = basis_cost;
    plan.costs_by_space_ranks = by_space_ranks;
  }
}

OptionValues program_options(const Plan& plan, const std::function<bool(const std::string&)>& given) {
  // An option at its default is passed on only if its flag was given. The table tells which fields each flag sets,
  // except for the schedule, which a request keeps outside the library's options.
  Request request{plan};
  const bool has_schedule = plan.keeps("schedule") || (given && given("schedule"));
  std::vector<const void*> set_by_flags{has_schedule ? &request.options.schedule : nullptr};
  for (const OptionRow& row : option_table(request)) {
    if (row.scope == OptionScope::program &&
        ((given && given(row.flag.name)) || (row.flag.name == "tolerance" && plan.options.tolerance_given))) {
      std::ranges::transform(row.binding.fields, std::back_inserter(set_by_flags), &Binding::Field::address);
    }
  }
  const OptionValues defaults = values_of({});
  OptionValues values = values_of(plan.options);
  detail::each_option(request.options, [&](const char* name, const auto& value, detail::Ranks) {
    if (values.at(name) == defaults.at(name) && std::ranges::count(set_by_flags, &value) == 0) {
      values.erase(name);
    }
  });
  return values;
}

} // namespace parareal
