#include "jobs/running/local_site.hpp"

#include "jobs/planning/derived_plans.hpp"
#include "jobs/running/propagators.hpp"
#include "jobs/running/timing.hpp"
#include "numerics/reduction/reduction.hpp"
#include "runtime/support/stopwatch.hpp"

#include <fmt/format.h>

namespace parareal {
namespace {

/// Plans with the same key can share their modes and their measured costs.
std::string method_key(const Plan& plan) {
  return fmt::format("{:.10g} {} {} {} {} {} {}", plan.slice_length(), plan.coarse_name(), plan.coarse.steps,
                     plan.options.accelerate, plan.coarse_kind == CoarseKind::reduced ? plan.slices : 0,
                     plan.options.coarsening, plan.options.window);
}

} // namespace

std::unique_ptr<Reduction> reduce_to_modes(const Equations& equations, const Plan& plan) {
  return std::make_unique<Reduction>(equations.linear_system(), equations.initial,
                                     target_of(equations, for_one_process(plan, equations)));
}

LocalRun LocalSite::prepare(const Request& request, const PlanContext& context) {
  const double begin = wall_seconds();
  // Equations serve any shorter run too. But --auto looks at the range of the data over a run, so it gets its own.
  const std::string times =
      fmt::format("{:.10g} {}", request.slice_length(), request.method.automatic ? request.slices : 0);
  current_ = &loaded_[times];
  if (!current_->equations) {
    current_->equations = load_within_memory(checked_draft(request, context.calibration));
  }
  Plan plan = make_plan(request, *current_->equations, *this, context);
  const auto reduction = plan.numerics == Numerics::reduced ? modes_.at(method_key(plan)).reduction : nullptr;
  return {std::move(plan), current_->equations, reduction, wall_seconds() - begin};
}

bool LocalSite::fits_factors(const Plan& plan) { return !for_one_process(plan, *current_->equations).iterative(); }

BasisFacts LocalSite::build_basis(const Plan& plan, std::size_t most_modes) {
  if (const auto found = modes_.find(method_key(plan));
      found != modes_.end() && found->second.basis.modes > 0 && most_modes == most_coarse_modes) {
    return found->second.basis;
  }
  for (const auto& [key, basis] : current_->bases) { // A basis that settled well below this limit would do so again.
    if (key.first == plan.slices && (key.second == most_modes || (basis.settled && basis.modes + 4 <= most_modes))) {
      return basis;
    }
  }
  const Equations& equations = *current_->equations;
  Projection projection(equations.linear_system(), equations.initial,
                        target_of(equations, for_one_process(plan, equations)));
  const BasisFacts basis = size_basis(projection, most_modes).facts;
  return current_->bases[{plan.slices, most_modes}] = basis;
}

std::string LocalSite::reduce(const Plan& plan) {
  if (!modes_.contains(method_key(plan))) {
    // The modes refer to the equations, so their deleter keeps those alive.
    const std::shared_ptr<const Reduction> reduction(reduce_to_modes(*current_->equations, plan).release(),
                                                     [kept = current_->equations](const Reduction* it) { delete it; });
    const std::string& obstacle = reduction->obstacle();
    modes_[method_key(plan)] = {obstacle.empty() ? reduction : nullptr, obstacle, reduction->coarse_facts()};
  }
  return modes_.at(method_key(plan)).obstacle;
}

Costs LocalSite::measure_costs(const Plan& plan) {
  const std::string key = fmt::format("{} {} {}", method_key(plan), plan.space_ranks, plan.iterative());
  if (!costs_.contains(key)) {
    const Equations& equations = *current_->equations;
    Plan widest = plan;
    if (meter_.widest_batch > plan.slices_per_rank()) {
      widest.ranks =
          static_cast<int>(std::max<std::size_t>(plan.slices_at_once() / meter_.widest_batch, 1)) * plan.space_ranks;
    }
    costs_[key] = meter_.remembered(widest, equations, [&] {
      return widest.iterative() ? meter_.on_real_ranks(widest)
                                : time_solvers(*make_local_problem(equations, widest), equations, widest);
    });
  }
  return costs_.at(key);
}

} // namespace parareal
