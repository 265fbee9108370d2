#include "parareal/options.hpp"

#include "parareal/errors.hpp"
#include "runtime/support/limits.hpp"
#include "runtime/support/text.hpp"

#include <algorithm>
#include <cmath>
#include <csignal>

namespace parareal {
namespace {

static_assert(std::ranges::all_of(schedule_table,
                                  [](const ScheduleRules& rules) { return &rules_of(rules.schedule) == &rules; }),
              "the table of schedules must follow the order of their enumeration");

/// The flag that the handlers of `stop_on_signals` set.
std::atomic<bool> stop_requested{false};

/// Throws an InputError that names `what`, unless the value is from `least` to `most`. A NaN is refused too.
void require_range(const char* what, double value, double least, double most) {
  if (!(value >= least && value <= most)) {
    throw InputError(concat(what, " must be from ", least, " to ", most, ", not ", value));
  }
}

} // namespace

double Costs::of_steps(std::size_t steps) const {
  const auto above = rungs.lower_bound(steps);
  if (above == rungs.end()) {
    return static_cast<double>(steps) * step;
  }
  const auto [fewer, cheaper] = above == rungs.begin() ? decltype(rungs)::value_type{} : *std::prev(above);
  return std::lerp(cheaper, above->second,
                   static_cast<double>(steps - fewer) / static_cast<double>(above->first - fewer));
}

std::string_view name_of(Schedule schedule) { return rules_of(schedule).name; }

Schedule schedule_named(std::string_view name) {
  const auto* found = std::ranges::find(schedule_table, name, &ScheduleRules::name);
  if (found == schedule_table.end()) {
    throw InputError(concat("unknown schedule '", name, "': use ", alternatives(names_in(schedule_table))));
  }
  return found->schedule;
}

const std::atomic<bool>* stop_on_signals() {
  struct sigaction action {};
  action.sa_handler = [](int) { stop_requested = true; };
  action.sa_flags = SA_RESTART;
  for (const int signal : {SIGTERM, SIGINT, SIGUSR1}) {
    sigaction(signal, &action, nullptr);
  }
  return &stop_requested;
}

void validate(const Options& options, std::size_t slices, int ranks) {
  const auto rank_count = static_cast<std::size_t>(ranks);
  if (slices == 0 || slices > limits::slices) {
    throw InputError(concat("the number of slices must be from 1 to ", limits::slices, ", not ", slices));
  }
  if (rank_count > slices) {
    throw InputError(concat("more ranks (", ranks, ") than slices (", slices, "): each rank needs a slice"));
  }
  if (options.window != 0 && options.window < rank_count) {
    throw InputError(concat("more ranks (", ranks, ") than slices in a window (", options.window, ")"));
  }
  if (!(options.tolerance > 0) || !std::isfinite(options.tolerance)) {
    throw InputError(concat("the tolerance must be positive, not ", options.tolerance));
  }
  require_range("the relative tolerance", options.relative_tolerance, 0, 1);
  require_range("the error share", options.error_share, 0, 1);
  require_range("the cost of a step", options.costs.step, 0, limits::seconds);
  require_range("the coarsening", static_cast<double>(options.coarsening), 2, limits::slices);
  if (options.levels != 0) {
    require_range("the number of levels", static_cast<double>(options.levels), 2, limits::levels);
  }
  require_range("the fine cost", options.costs.fine, 0, limits::seconds);
  require_range("the coarse cost", options.costs.coarse, 0, limits::seconds);
  for (const double factor : options.costs.profile) {
    require_range("a factor of the costs' profile", factor, 0, 1e6);
  }
  for (const double cost : options.costs.batch) {
    require_range("a batch's cost", cost, 0, limits::seconds);
  }
  for (const auto& [steps, cost] : options.costs.rungs) {
    require_range("a rung's steps", static_cast<double>(steps), 1, limits::steps);
    require_range("a rung's cost", cost, 0, limits::seconds);
  }
  require_range("the payload", static_cast<double>(options.payload), 0, limits::payload);
  const Perturbation& perturbation = options.perturbation;
  require_range("the jitter", perturbation.jitter, 0, 5);
  require_range("the stall probability", perturbation.stall_probability, 0, 1);
  require_range("the stall's seconds", perturbation.stall_seconds, 0, limits::seconds);
  for (const auto& [rank, factor] : perturbation.slow_ranks) {
    require_range("the slow rank", rank, 0, ranks - 1);
    require_range("a slow rank's factor", factor, 1e-6, 1e6);
  }
  if (options.checkpoint.resume && options.checkpoint.directory.empty()) {
    throw InputError("resuming needs a checkpoint directory");
  }
}

} // namespace parareal
