// The one function from which every command gets its decisions.
#pragma once

#include "jobs/planning/calibration.hpp"
#include "jobs/planning/forecast.hpp"
#include "jobs/planning/run_site.hpp"

namespace parareal {

/// What a plan will be used for. The method is chosen alike for all purposes, but they need different costs.
enum class Purpose {
  solve,     ///< A real run, which has costs only if the user imposes them.
  calibrate, ///< Timing the solvers on real ranks, which needs a coarse solver whatever the schedule.
  simulate,  ///< A simulation, whose costs are measured on this machine if none are given.
  predict,   ///< The cost model's times for all schedules, so the schedule stays as it was asked for.
  bounds,    ///< The convergence theory of `sync` in this process, with costs counted in solves if none are given.
};

/// What a plan depends on besides the request, the equations and the site.
struct PlanContext {
  Purpose purpose = Purpose::solve;
  const Calibration* calibration = nullptr; ///< If there is one, it gives the costs unless the request has its own.
  Network network{};                        ///< The network that --auto assumes between the ranks.
  bool needs_two_solvers = false; ///< The question is about a fine and a coarse solver, so --auto takes no ladder.
};

/// Decides everything about a run: the sparse solver, the coarse solver, the acceleration, the schedule, the numerics
/// of a simulation, and the costs. Throws InputError if the request does not suit the equations.
[[nodiscard]] Plan make_plan(const Request& request, const Equations& equations, RunSite& site,
                             const PlanContext& context);

/// Returns the draft plan with the calibration's costs, if there is one. Throws InputError for all that is wrong with a
/// request whatever its equations are, so call it before any long work.
[[nodiscard]] Plan checked_draft(const Request& request, const Calibration* calibration = nullptr);

/// Throws InputError unless the coarse solver and the sparse solver that were asked for apply to these equations.
void require_fitting_method(const Plan& plan, const Equations& equations);

/// For the `plan` of a request without --auto: a note for the summary, if --auto is expected to be much faster.
[[nodiscard]] std::optional<std::string> hint_at_auto(const Request& request, const Plan& plan,
                                                      const Equations& equations, const PlanContext& context);

} // namespace parareal
