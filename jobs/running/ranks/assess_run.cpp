#include "jobs/running/ranks/assess_run.hpp"

#include "jobs/planning/make_plan.hpp"
#include "jobs/request/option_table.hpp"
#include "jobs/running/ranks/rank_site.hpp"
#include "parareal/run.hpp"

namespace parareal {

AssessmentRecord assess_on_real_ranks(MPI_Comm world, const Request& request, const RunHooks& hooks) {
  RankSite site(world, draft_plan(request));
  const Equations& equations = site.whole();
  const std::vector<std::string> warnings = equations.warnings;
  const std::size_t unknowns = equations.initial.size();
  const Plan plan = make_plan(request, equations, site, {Purpose::calibrate});
  const std::unique_ptr<Problem> problem = site.propagators_for(plan).problem;
  AssessmentRecord record{assess(site.split().comms(), *problem, site.own().initial, plan.slice_times(), plan.options,
                                 plan.budget.value_or(usual_budget), hooks.on_work),
                          plan, this_machine()};
  record.unknowns = unknowns;
  record.warnings.insert(record.warnings.begin(), warnings.begin(), warnings.end());
  return record;
}

} // namespace parareal
