#include "simulator/replay/source.hpp"

#include "parareal/errors.hpp"
#include "runtime/support/limits.hpp"
#include "runtime/support/partition.hpp"
#include "runtime/support/text.hpp"

#include <cmath>
#include <numeric>

namespace parareal {
namespace {

/// A record with no log leaves out how the updates lie along the run, which may change a replay's time by this factor.
constexpr double uncertainty_without_log = 1.05;

/// A solution whose size is not known is taken to change by this many tolerances.
constexpr double usual_change = 1e6;

/// Whether a schedule's updates are those of Parareal's own iterates, which tell how any schedule would converge.
bool shows_iterates(Schedule schedule) { return !rules_of(schedule).never_waits() && !rules_of(schedule).has_levels(); }

double lost_seconds_in(const RunLog& log) {
  return std::transform_reduce(log.windows.begin(), log.windows.end(), 0.0, std::plus(),
                               std::mem_fn(&WindowLog::lost_seconds));
}

/// Whether `part`, the seconds of some work in a log, could belong to a stretch of a run that took `whole` seconds.
bool could_fill(double part, double whole) {
  constexpr double most_factor = 1000; // Slow hosts, noise and batches set the two apart, but not by this much.
  constexpr double longest_pause = 1;  // Beside very short work, a busy machine may keep a rank waiting far longer.
  constexpr double clock_tick = 1e-9;
  return part * most_factor > whole || (part > clock_tick && whole < longest_pause);
}

/// Whether a record's log agrees with the record's own costs, and has about an update for each solve.
bool is_consistent(const RunLog& log, const Record& record) {
  double seconds = 0;
  double fine_solves = 0;
  double solves = 0;
  double updates = 0;
  for (const SliceLog& slice : log.slices) {
    seconds = std::reduce(slice.fine_seconds.begin(), slice.fine_seconds.end(), seconds);
    fine_solves += static_cast<double>(slice.fine_seconds.size());
    // The first solve of a slice has no update if the slice was stepped sequentially.
    solves +=
        static_cast<double>((slice.middle_seconds.empty() ? slice.fine_seconds : slice.middle_seconds).size()) - 1;
    std::ranges::for_each(slice.stages,
                          [&](const StageLog& stage) { updates += static_cast<double>(stage.updates.size()); });
  }
  const double lost = lost_seconds_in(log);
  return could_fill(seconds, record.cost.fine * fine_solves) && could_fill(record.seconds - lost, lost) &&
         (!shows_iterates(record.schedule) || 2 * updates >= solves);
}

/// Returns why a record cannot be replayed, as the end of a sentence that begins with its path, or an empty string.
std::string obstacle_in(const Record& record) {
  const std::size_t logged = record.log.slices.size();
  if (record.replay) {
    return "is itself a replay; replay its source instead";
  }
  if (record.stopped) {
    return "is from a run that was stopped, so it does not show how many iterations the whole run takes";
  }
  if (!rules_of(record.schedule).parallel() || record.ladder.sequential_slices >= record.slices) {
    return "is from a sequential run, so it does not show how Parareal converges; use 'parareal assess', or run on at "
           "least 2 ranks with a parallel schedule";
  }
  if (!record.converged) {
    return "is from a run that did not converge, so it does not show how many iterations are needed";
  }
  if (record.resumed || !record.losses.empty() || (record.plan.options.checkpoint.resume && logged == 0)) {
    return "is from a run that was resumed or restarted, so it has only a part of the work";
  }
  if (record.slices > limits::logged_slices) {
    return concat("has more slices than the ", limits::logged_slices, " that a replay can take");
  }
  const auto ranks =
      static_cast<std::size_t>(record.space_ranks < 1 ? 0 : std::max(record.ranks / record.space_ranks, 0));
  if ((logged > 0 && logged != record.slices) || ranks == 0 || ranks > record.slices ||
      record.timelines.size() != ranks || record.iterations == 0 || record.iterations > limits::slices ||
      record.unknowns == 0 || !(record.tolerance > 0) || !(record.seconds > 0)) {
    return "is damaged: its slices, ranks, iterations, times and log do not fit each other";
  }
  if (!(record.cost.fine > 0 && record.cost.coarse >= 0 && record.sequential.seconds > 0)) {
    return "lacks the costs of its solvers, which a replay needs";
  }
  if (logged > 0 && !is_consistent(record.log, record)) {
    return "is damaged: its log does not fit its own solves, costs and time";
  }
  if (logged == 0 && record.ladder.exists()) {
    return "lacks the log that a replay of a ladder needs; run it again with this version";
  }
  const auto is_size = [](double update) { return update >= 0; };
  if (logged == 0 && (record.updates.empty() || !std::ranges::all_of(record.updates, is_size))) {
    return "lacks the updates of its iterations, which a replay needs";
  }
  return "";
}

/// Throws InputError unless a log, which was read from `path`, has what the stand-in is fitted to.
void require_updates(const RunLog& log, const std::string& path) {
  if (std::ranges::none_of(log.slices, &SliceLog::has_updates)) {
    throw InputError(path + " is damaged: its log has no updates");
  }
}

/// Returns the rank that had each slice of a recorded run.
std::vector<std::size_t> owners_of_slices(const Record& record, const RunLog& log) {
  std::vector<std::size_t> owners;
  for (const WindowLog& window : log.windows) {
    const Partition partition{0, window.slices, std::min(record.timelines.size(), window.slices)};
    for (std::size_t slice = 0; slice < window.slices; ++slice) {
      owners.push_back(partition.owner(slice));
    }
  }
  return owners;
}

/// Makes a log for a record that has none, from the totals of each rank and the largest update of each iteration.
RunLog log_from_totals(const Record& record) {
  RunLog log{.slices = std::vector<SliceLog>(record.slices), .polls = !record.plan.program};
  const std::size_t window = record.plan.options.window;
  divide_into_windows(log, window > 0 ? window : record.slices);
  const std::vector<std::size_t> owners = owners_of_slices(record, log);
  std::vector<std::size_t> slices_left(record.timelines.size());
  std::vector<std::size_t> solves_left;
  std::ranges::for_each(owners, [&](std::size_t rank) { ++slices_left[rank]; });
  std::ranges::transform(record.timelines, std::back_inserter(solves_left), &RankReport::fine_solves);
  std::vector<std::size_t> solves(record.slices);
  for (std::size_t i = 0; i < record.slices; ++i) {
    const std::size_t rank = owners[i];
    const RankReport& totals = record.timelines[rank];
    const Costs& given = record.plan.options.costs;
    const double fine = record.simulated || record.cost.imposed || totals.fine_solves == 0
                            ? record.cost.fine * given.factor_of(i)
                            : totals.total(Activity::fine) / static_cast<double>(totals.fine_solves);
    log.slices[i] = {.fine_seconds = {fine},
                     .first_coarse_seconds = record.cost.coarse,
                     .coarse_seconds = record.cost.coarse,
                     .tolerance = record.tolerance};
    // A rank's solves are shared evenly among its slices, but a slice is exact after as many as its place in the
    // window.
    const std::size_t place = (window > 0 ? i % window : i) + 1;
    solves[i] = std::clamp<std::size_t>(solves_left[rank] / slices_left[rank]--, 1, place);
    solves_left[rank] -= std::min(solves[i], solves_left[rank]);
  }
  if (shows_iterates(record.schedule)) {
    spread_updates(log, record.updates, solves);
  }
  return log;
}

/// Adds to each coarse solve its share of the time that a real run's ranks spent on norms, corrections and copies.
void add_overheads(const Record& record, RunLog& log) {
  double seconds = 0;
  double solves = 0;
  for (const RankReport& rank : record.timelines) {
    const double counted = std::reduce(rank.totals.begin(), rank.totals.end()) - rank.total(Activity::message);
    seconds += std::max(rank.finished - record.basis_seconds.value_or(0) - counted, 0.0);
    solves += static_cast<double>(rank.coarse_solves);
  }
  for (SliceLog& slice : log.slices) {
    slice.first_coarse_seconds += seconds / std::max(solves, 1.0);
    slice.coarse_seconds += seconds / std::max(solves, 1.0);
  }
}

/// Returns `ReplaySource::batch` for a record. A real run shows only the cost of one slice and that of a full batch,
/// and the others are taken to lie between those.
Vector batch_costs_in(const Record& record, double single) {
  Vector batch = record.plan.options.costs.batch;
  if (!batch.empty() || !record.batched || record.cost.imposed) {
    std::ranges::for_each(batch, [&](double& cost) { cost /= single; });
    return batch.size() > 1 ? batch : Vector{};
  }
  const auto widest = static_cast<double>(record.plan.slices_per_rank());
  for (std::size_t width = 1; width <= record.plan.slices_per_rank(); ++width) {
    const double share = static_cast<double>(width - 1) / std::max(widest - 1, 1.0);
    batch.push_back(std::lerp(1.0, widest * record.cost.fine / single, share));
  }
  return batch;
}

} // namespace

bool ReplaySource::tells_of(Schedule schedule) const {
  return !rounds || details.from != ReplayDetails::From::record || schedule == plan.options.schedule ||
         !rules_of(schedule).parallel();
}

ReplaySource replay_source(const Record& record, const std::string& path) {
  if (const std::string obstacle = obstacle_in(record); !obstacle.empty()) {
    throw InputError(path + " " + obstacle);
  }
  const bool has_log = !record.log.slices.empty();
  ReplaySource source{.details = {path, ReplayDetails::From::record},
                      .plan = record.plan,
                      .log = has_log ? record.log : log_from_totals(record),
                      .is_exact = true,
                      .faster = has_log ? 1 : uncertainty_without_log,
                      .slower = has_log ? 1 : uncertainty_without_log,
                      .ladder = record.ladder,
                      .unknowns = record.unknowns,
                      .tolerance = record.tolerance,
                      .change = record.extent.change > 0 ? record.extent.change : usual_change * record.tolerance,
                      .fine_cost = record.sequential.seconds / static_cast<double>(record.slices) /
                                   record.plan.contention_of(record.space_ranks),
                      .coarse_cost = record.cost.coarse,
                      .imposed_costs = record.cost.imposed,
                      .real_seconds = record.simulated ? std::nullopt : std::optional(record.seconds),
                      .command = record.command};
  source.plan.ranks = record.ranks;
  source.plan.space_ranks = record.space_ranks;
  source.plan.slices = record.slices;
  source.batch = batch_costs_in(record, source.fine_cost);
  source.log.setup_seconds += record.basis_seconds.value_or(0);
  const double lost = lost_seconds_in(source.log);
  const double logged = record.seconds - source.log.setup_seconds - lost;
  source.lost_share = lost / std::max(logged, record.seconds / 1000);
  if (shows_iterates(record.schedule)) {
    require_updates(source.log, path);
  } else {
    const auto whole = [](double mean) { return static_cast<std::size_t>(std::clamp(std::round(mean), 0.0, 1e6)); };
    source.rounds = {record.ladder.middle_rounds > 0 ? std::max<std::size_t>(whole(record.ladder.mean_fine_rounds), 1)
                                                     : record.iterations,
                     whole(record.ladder.mean_middle_rounds)};
  }
  if (!record.simulated) {
    add_overheads(record, source.log);
  }
  if (!has_log) {
    source.warnings.push_back(path + " has no log of its slices, so the replay rests on each rank's totals");
  }
  return source;
}

ReplaySource replay_source(const AssessmentRecord& assessment, const std::string& path) {
  const std::size_t logged = assessment.log.slices.size();
  if ((logged > 0 && logged != assessment.slices) || assessment.slices == 0 ||
      assessment.slices > limits::logged_slices || assessment.unknowns == 0 || assessment.plan.space_ranks < 1 ||
      !(assessment.fine_cost > 0) || (logged > 0 && !(assessment.tolerance > 0))) {
    throw InputError(path + " is damaged: its slices, costs and log do not fit each other");
  }
  ReplaySource source{.details = {path, ReplayDetails::From::assessment},
                      .plan = assessment.plan,
                      .log = assessment.log,
                      .faster = assessment.speedup.high / assessment.speedup.expected,
                      .slower = assessment.speedup.expected / assessment.speedup.low,
                      .ladder = assessment.ladder,
                      .unknowns = assessment.unknowns,
                      .tolerance = assessment.tolerance,
                      .change = usual_change * assessment.tolerance,
                      .fine_cost = assessment.fine_cost,
                      .coarse_cost = assessment.coarse_cost,
                      .imposed_costs = assessment.imposed_costs,
                      .command = assessment.command,
                      .warnings = assessment.warnings};
  source.plan.slices = assessment.slices;
  if (logged == 0) {
    source.steps_sequentially = true;
    source.rounds.emplace();
    source.log.slices.assign(assessment.slices, {.fine_seconds = {assessment.fine_cost}});
    divide_into_windows(source.log, assessment.slices);
    source.warnings.push_back(assessment.text);
  } else {
    require_updates(assessment.log, path);
  }
  source.plan.ranks = source.plan.space_ranks * static_cast<int>(source.log.windows.at(0).slices);
  return source;
}

ReplaySource replay_source(const Plan& plan) {
  const Costs& costs = plan.options.costs;
  ReplaySource source{.details = {"", ReplayDetails::From::iterations},
                      .plan = plan,
                      .log = {.polls = true},
                      .rounds = Rounds{plan.given_iterations.value()},
                      .unknowns = (std::max<std::size_t>(plan.options.payload, 1) + 7) / sizeof(double),
                      .fine_cost = costs.fine,
                      .coarse_cost = costs.coarse,
                      .imposed_costs = true};
  for (std::size_t i = 0; i < plan.slices; ++i) {
    source.log.slices.push_back({.fine_seconds = {costs.fine * costs.factor_of(i)},
                                 .first_coarse_seconds = costs.coarse,
                                 .coarse_seconds = costs.coarse});
  }
  divide_into_windows(source.log, plan.slices_at_once());
  if (plan.options.payload == 0) {
    source.warnings.emplace_back("a state is taken to be one number, so messages cost little; give --payload in bytes");
  }
  return source;
}

} // namespace parareal
