// What --auto chooses. docs/reference/coarse-solvers.md gives the rules, and tuning.hpp has their constants.
#pragma once

#include "jobs/planning/forecast.hpp"
#include "jobs/planning/make_plan.hpp"
#include "jobs/planning/run_site.hpp"

namespace parareal {

/// Returns the draft with the coarse solver, the acceleration, the schedule and the sparse solver that the model finds
/// fastest, and with the reason. It keeps what the user gave. It may have the site build a basis on trial, and if the
/// result has a `basis`, that is the last one that the site built.
[[nodiscard]] PricedPlan choose_automatically(PricedPlan draft, const Equations& equations, RunSite& site,
                                              const PlanContext& context);

/// For a run without --auto: a note for the summary, if the model expects --auto to be much faster.
[[nodiscard]] std::optional<std::string> faster_choice(const PricedPlan& run, const Equations& equations,
                                                       const Network& network);

} // namespace parareal
