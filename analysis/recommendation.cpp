#include "analysis/recommendation.hpp"

#include <algorithm>
#include <cmath>
#include <fmt/format.h>
#include <numeric>
#include <tuple>

namespace parareal {
namespace {

/// Divides the rows into groups that have the same `key(row)`. The groups are in the order of their first rows.
template <class Row, class Key> std::vector<std::vector<Row>> grouped(const std::vector<Row>& rows, Key key) {
  std::map<std::decay_t<std::invoke_result_t<Key, const Row&>>, std::size_t> places;
  std::vector<std::vector<Row>> groups;
  for (const Row& row : rows) {
    const std::size_t place = places.try_emplace(std::invoke(key, row), groups.size()).first->second;
    groups.resize(places.size());
    groups[place].push_back(row);
  }
  return groups;
}

/// Returns the means and the spread of runs that differ only in their seed. There must be at least one.
SweepGroup group_of(const std::vector<SweepRun>& runs) {
  const auto count = static_cast<double>(runs.size());
  const auto sum_of = [&](auto figure) {
    const auto add = [&](double sum, const SweepRun& run) {
      return sum + static_cast<double>(std::invoke(figure, run));
    };
    return std::accumulate(runs.begin(), runs.end(), 0.0, add);
  };
  const double seconds = sum_of(&SweepRun::seconds) / count;
  const double squares = sum_of([&](const SweepRun& run) { return std::pow(run.seconds - seconds, 2); });
  const double restarts = sum_of([](const SweepRun& run) { return run.restarts.value_or(0); });
  return {.platform = runs[0].platform,
          .disturbance = runs[0].disturbance,
          .ranks = runs[0].ranks,
          .slices = runs[0].slices,
          .schedule = runs[0].schedule,
          .seeds = runs.size(),
          .converged = std::ranges::all_of(runs, &SweepRun::converged),
          .iterations = sum_of(&SweepRun::iterations) / count,
          .fine_solves = sum_of(&SweepRun::fine_solves) / count,
          .seconds = seconds,
          .model_seconds = sum_of(&SweepRun::model_seconds) / count,
          .sequential_seconds = sum_of(&SweepRun::sequential_seconds) / count,
          .cost_fine = sum_of(&SweepRun::cost_fine) / count,
          .cost_coarse = sum_of(&SweepRun::cost_coarse) / count,
          .seconds_min = std::ranges::min(runs, {}, &SweepRun::seconds).seconds,
          .seconds_max = std::ranges::max(runs, {}, &SweepRun::seconds).seconds,
          .seconds_deviation = std::sqrt(squares / std::max(count - 1, 1.0)),
          .busy_seconds = sum_of([](const SweepRun& run) { return run.busy_seconds.value_or(run.seconds); }) / count,
          .checkpoint_interval = runs[0].checkpoint_interval,
          .restarts = runs[0].restarts ? std::optional(restarts / count) : std::nullopt,
          .method = runs[0].method,
          .space_ranks = runs[0].space_ranks};
}

/// Returns the group's checkpoint interval as text, such as "30 s" or "default". The group must have one.
std::string interval_text(const SweepGroup& group) {
  return group.checkpoint_interval < 0.0 ? "default" : fmt::format("{:g} s", group.checkpoint_interval.value());
}

/// Describes a group that has converged for a recommendation: how to run it, and its time, speedup and core hours.
std::string choice_text(const SweepGroup& group) {
  const std::string method = group.method.value_or("");
  return fmt::format("{} on {}{}{}: {:.4g} s (range {:.4g} to {:.4g}), speedup {:.2f}, {:.3g} core hours",
                     name_of(group.schedule), ranks_text(group.ranks, group.space_ranks.value_or(1)),
                     method.empty() ? "" : " with " + method,
                     group.checkpoint_interval ? ", checkpoint interval " + interval_text(group) : "", group.seconds,
                     group.seconds_min, group.seconds_max, group.speedup().value(), group.core_hours());
}

/// In a sweep over space ranks, finds the fastest run without parallelism in time, and adds to the recommendation how
/// much faster the best run is.
void compare_with_space(const std::vector<SweepGroup>& all, Recommendation& result) {
  for (const SweepGroup& group : all) {
    if (group.space_ranks && group.converged && !rules_of(group.schedule).parallel() &&
        (!result.space_alone || group.seconds < result.space_alone->seconds)) {
      result.space_alone = group;
    }
  }
  if (!result.space_alone || !result.time_to_solution) {
    return;
  }
  const SweepGroup& alone = *result.space_alone;
  result.text +=
      rules_of(result.time_to_solution->schedule).parallel()
          ? fmt::format(" Space alone is at its best on {}, with {:.4g} s: the split is {:.3g} times faster.",
                        ranks_text(alone.ranks, 1), alone.seconds, alone.seconds / result.time_to_solution->seconds)
          : " Space alone is the fastest: ranks in time do not pay here.";
}

/// Makes the recommendation from all groups of one platform and disturbance. It compares them by their speedups, since
/// times would not compare runs with different numbers of slices.
Recommendation recommend_one(const std::vector<SweepGroup>& all) {
  const int fewest = std::ranges::min(all, {}, &SweepGroup::space_ranks).space_ranks.value_or(1);
  const auto efficiency = [=](const SweepGroup& group) { return group.speedup().value() * fewest / group.ranks; };
  std::vector<SweepGroup> gaining = all;
  std::erase_if(gaining, [=](const SweepGroup& group) {
    return (!rules_of(group.schedule).parallel() && group.space_ranks <= fewest) || group.speedup() <= 1;
  });
  Recommendation result{all[0].platform, all[0].disturbance};
  std::string& text = result.text = fmt::format("On {} ({}), simulated: ", result.platform, result.disturbance);
  if (gaining.empty()) {
    text += std::ranges::any_of(all, &SweepGroup::converged)
                ? "stay sequential. No run that converged was faster than sequential stepping."
                : "no run converged within --max-iterations; raise that, or stay sequential.";
    compare_with_space(all, result);
    return result;
  }
  const auto fastest = std::ranges::max_element(gaining, {}, &SweepGroup::speedup);
  const auto cheapest = std::ranges::max_element(gaining, {}, efficiency);
  result.time_to_solution = *fastest;
  result.core_hours = *cheapest;
  text += "for time to solution, run " + choice_text(*fastest) + ". ";
  text +=
      efficiency(*cheapest) >= 1
          ? "For core hours, run "
          : fmt::format(
                "For core hours, sequential stepping{} is cheapest, at {:.3g} core hours; the cheapest faster run is ",
                fewest > 1 ? " on " + ranks_text(fewest, 1) : "", cheapest->sequential_seconds * fewest / 3600);
  text += (cheapest == fastest ? "the same one" : choice_text(*cheapest)) + ".";
  compare_with_space(all, result);
  if (fewest > 1) {
    text += fmt::format(" Speedups are over sequential stepping on {} space ranks.", fewest);
  }
  if (fastest->method.value_or("").find("reduced") != std::string::npos) {
    text += " A reduced G is for linear problems only.";
  }
  if (grouped(all, &SweepGroup::slices).size() > 1) {
    text += " The runs differ in their slices, so they were compared by speedup; give --slices to compare one job.";
  }
  return result;
}

} // namespace

std::vector<SweepGroup> group_over_seeds(const std::vector<SweepRun>& runs) {
  const auto key = [](const SweepRun& run) {
    return std::tuple(run.platform, run.disturbance, run.ranks, run.slices, run.schedule, run.checkpoint_interval,
                      run.method, run.space_ranks);
  };
  std::vector<SweepGroup> groups;
  std::ranges::transform(grouped(runs, key), std::back_inserter(groups), group_of);
  return groups;
}

std::vector<Recommendation> recommend(const std::vector<SweepGroup>& groups) {
  const auto key = [](const SweepGroup& group) { return std::pair(group.platform, group.disturbance); };
  std::vector<Recommendation> recommendations;
  std::ranges::transform(grouped(groups, key), std::back_inserter(recommendations), recommend_one);
  return recommendations;
}

Table sweep_table(const SweepResult& sweep) {
  using Row = SweepGroup;
  std::vector<ColumnOf<Row>> columns{
      {"platform", &Row::platform},     {"disturbance", &Row::disturbance},  {"ranks", &Row::ranks},
      {"slices", &Row::slices},         {"schedule", &Row::schedule},        {"converged", &Row::converged},
      {"iterations", &Row::iterations}, {"seconds", &Row::seconds},          {"least", &Row::seconds_min},
      {"most", &Row::seconds_max},      {"speedup", &Row::speedup, "{:.2f}"}};
  if (sweep.first_plan.restarts > 0) {
    columns.insert(columns.end(), {{"interval", interval_text}, {"restarts", &Row::restarts}});
  }
  if (std::ranges::any_of(sweep.groups, [](const Row& row) { return row.method.has_value(); })) {
    columns.emplace_back("method", &Row::method);
  }
  if (!sweep.groups.empty() && sweep.groups[0].space_ranks) {
    columns.insert(columns.begin() + 3, {"in space", &Row::space_ranks});
  }
  return make_table("sweep", "Simulated runs, as means over the seeds", sweep.groups, columns);
}

} // namespace parareal
