#include "jobs/request/read_request.hpp"

#include "jobs/request/option_table.hpp"
#include "numerics/schemes/fit.hpp"
#include "parareal/errors.hpp"
#include "runtime/support/limits.hpp"
#include "runtime/support/text.hpp"

#include <cmath>
#include <fmt/format.h>

namespace parareal {
namespace {

/// Costs can be given in three ways. Where flags use one way, this drops the others that a config file has.
void keep_one_kind_of_cost(GivenOptions& given) {
  const std::vector<std::vector<std::string>> kinds{{"cost-fine", "cost-coarse"}, {"cost-step"}, {"cost-space"}};
  const auto by_flag = [&](const auto& kind) {
    return std::ranges::any_of(kind, [&](const std::string& name) { return given.has_flag(name); });
  };
  const bool has_winner = std::ranges::any_of(kinds, by_flag);
  for (const auto& kind : kinds) {
    for (const std::string& name : has_winner && !by_flag(kind) ? kind : std::vector<std::string>{}) {
      given.replace(name, {});
    }
  }
  given.exclude("cost-step", {"cost-fine", "cost-coarse"});
  given.exclude("cost-space", {"cost-fine", "cost-coarse", "cost-step"});
}

/// The defaults of the ranks, the slices and the end time depend on each other, so they are filled in together.
void complete_sizes(const GivenOptions& given, std::optional<int> ranks, RunSettings& run) {
  if (!given.has("ranks")) {
    const std::size_t at_once = run.options.window == 0 ? run.slices : std::min(run.slices, run.options.window);
    run.ranks = ranks == 1 ? run.space_ranks
                           : ranks.value_or(run.space_ranks *
                                            static_cast<int>(std::min(
                                                at_once, limits::ranks / static_cast<std::size_t>(run.space_ranks))));
  }
  if (run.ranks % run.space_ranks != 0) {
    given.required("space-ranks")
        .fail(fmt::format("must divide the {} ranks, which count those in space too", run.ranks));
  }
  if (!given.has("slices")) {
    run.slices = std::max<std::size_t>(ranks ? run.slices : 1, static_cast<std::size_t>(run.time_ranks()));
  }
  if (!given.has("t-end")) {
    run.t_end = run.t_start + static_cast<double>(run.slices) / 5;
  }
  const double length = run.slice_length();
  if (!(length > 0) || !std::isfinite(length)) {
    throw InputError(fmt::format("--t-end ({}) must come after --t-start ({})", run.t_end, run.t_start));
  }
}

void check_coarse_steps(const GivenOptions& given, CoarseKind kind) {
  if (kind == CoarseKind::fitted) {
    (void)given.count("coarse-steps", 1, most_fitted_solves);
  }
  if (kind == CoarseKind::reduced && given.has_flag("coarse-steps")) {
    given.refuse({"coarse-steps"}, "does not apply to --coarse reduced, which takes the fine solver's own steps");
  }
}

/// Refuses what cannot be done when several ranks share each state.
void check_space_ranks(const GivenOptions& given, const Request& request) {
  if (const auto& costs = request.costs.by_space_ranks; !costs.empty() && !costs.contains(request.space_ranks)) {
    given.required("cost-space").fail(fmt::format("has no entry for --space-ranks {}", request.space_ranks));
  }
  if (request.space_ranks == 1) {
    return;
  }
  const Value value = given.required("space-ranks");
  const MethodRequest& method = request.method;
  if (method.schedule && !rules_of(*method.schedule).repeatable()) {
    value.fail(concat("needs the ", alternatives(names_in(schedule_table, &ScheduleRules::repeatable)),
                      " schedule, not ", name_of(*method.schedule)));
  }
  if (method.solver == Solver::direct) {
    value.fail("contradicts --solver direct, which needs whole states");
  }
  if (method.coarse && method.coarse->kind == CoarseKind::reduced) {
    value.fail("contradicts --coarse reduced, which needs whole states; try --coarse fitted");
  }
}

/// Refuses the options that refer to something which the run does not have.
void check_references(const GivenOptions& given, const RunSettings& run) {
  for (const char* name : {"output-format", "output-every"}) {
    if (run.output.empty() && given.has_flag(name)) { // A config file may have them for other runs.
      given.refuse({name}, "needs --output");
    }
  }
  if (run.options.checkpoint.directory.empty()) {
    given.refuse({"resume"}, "needs --checkpoint");
  }
  if (const auto& slow = run.options.perturbation.slow_ranks;
      !slow.empty() && slow.rbegin()->first >= run.time_ranks()) {
    given.required("slow-rank")
        .fail(fmt::format("there is no rank {}: the {} ranks{} count from 0", slow.rbegin()->first, run.time_ranks(),
                          run.space_ranks > 1 ? " in time" : ""));
  }
}

} // namespace

Request read_request(GivenOptions given, std::optional<int> real_ranks,
                     const std::function<void(const GivenOptions&, Request&)>& complete_problem) {
  keep_one_kind_of_cost(given);
  Request request;
  std::vector<OptionRow> rows = option_table(request);
  // Tables are read first, since the formulas in other options may call them.
  std::stable_partition(rows.begin(), rows.end(), [](const OptionRow& row) { return row.topic == Topic::tables; });
  for (const OptionRow& row : rows) {
    std::ranges::for_each(given.all(row.flag.name), row.binding.read);
  }
  complete_problem(given, request);
  complete_sizes(given, real_ranks, request);
  given.require_both_or_neither("cost-fine", "cost-coarse");
  check_coarse_steps(given, request.method.coarse.value_or(CoarseType{}).kind);
  check_space_ranks(given, request);
  check_references(given, request);
  return request;
}

} // namespace parareal
