#include "analysis/recommendation.hpp"

#include "analysis/rank_table.hpp"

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
  std::pair range{HUGE_VAL, 0.0};
  for (const SweepRun& run : runs) {
    const auto [least, most] = run.seconds_range.value_or(std::pair(run.seconds, run.seconds));
    range = {std::min(range.first, least), std::max(range.second, most)};
  }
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
          .space_ranks = runs[0].space_ranks,
          .seconds_range = range,
          .extrapolated = runs[0].extrapolated,
          .given_iterations = runs[0].given_iterations,
          .ranks_per_node = runs[0].ranks_per_node};
}

/// Returns the group's checkpoint interval as text, such as "30 s" or "default". The group must have one.
std::string interval_text(const SweepGroup& group) {
  return group.checkpoint_interval < 0.0 ? "default" : fmt::format("{:g} s", group.checkpoint_interval.value());
}

/// Describes a group that has converged for a recommendation: how to run it, and its time, speedup and core hours.
std::string choice_text(const SweepGroup& group) {
  const std::string method = group.method.value_or("");
  const auto [slowest, fastest] = group.speedup_range();
  const bool has_range = fastest > 1.005 * slowest;
  return fmt::format("{} on {}{}{}: {}{}, speedup {:.2f}{}, {:.3g} core hours{}", name_of(group.schedule),
                     ranks_text(group.ranks, group.space_ranks.value_or(1)) +
                         (group.ranks_per_node ? fmt::format(" at {} per node", *group.ranks_per_node) : ""),
                     method.empty() ? "" : " with " + method,
                     group.checkpoint_interval ? ", checkpoint interval " + interval_text(group) : "",
                     run_time_text(group.seconds), has_range ? " (" + run_times_text(group.seconds_range) + ")" : "",
                     group.speedup().value(), has_range ? fmt::format(" ({:.2f} to {:.2f})", slowest, fastest) : "",
                     group.core_hours(), group.extrapolated == true ? ", by extrapolation" : "");
}

/// Returns the figure by which groups are ranked, which is the speedup. Replays are not equally certain, so the low end
/// of its range stands for each of those.
double assured_speedup(const SweepGroup& group) {
  return group.extrapolated.has_value() ? group.speedup_range().first : group.speedup().value_or(0);
}

/// Returns the figure by which the fastest run is chosen. It is the assured speedup, with a bonus for dense packing.
double merit_of(const SweepGroup& group) {
  // Each halving of the ranks per node takes twice the nodes, so it must gain at least 2%.
  const double for_packing = std::pow(1.02, std::log2(std::min(group.ranks_per_node.value_or(1), group.ranks)));
  return for_packing * assured_speedup(group);
}

/// Returns the best group that converged for each number of ranks, in rising order.
std::vector<SweepGroup> best_by_ranks(std::vector<SweepGroup> groups) {
  std::erase_if(groups, [](const SweepGroup& group) { return !group.converged; });
  std::vector<SweepGroup> best;
  for (const std::vector<SweepGroup>& same : grouped(groups, &SweepGroup::ranks)) {
    best.push_back(std::ranges::max(same, {}, merit_of));
  }
  std::ranges::sort(best, {}, &SweepGroup::ranks);
  return best;
}

/// Returns a sentence on the fewest ranks that come close to the recommended run, or nothing if those are its own.
std::string thrifty_choice(const Recommendation& result) {
  constexpr double close = 0.85;
  const SweepGroup& best = result.time_to_solution.value();
  const auto near = std::ranges::find_if(
      result.by_ranks, [&](const SweepGroup& group) { return group.speedup() >= close * best.speedup().value(); });
  return near == result.by_ranks.end() || near->ranks >= best.ranks || near->ranks == result.core_hours.value().ranks
             ? ""
             : fmt::format(" With only {}, the speedup is still {:.2f}, for {:.3g} core hours.",
                           ranks_text(near->ranks, near->space_ranks.value_or(1)), near->speedup().value(),
                           near->core_hours());
}

/// In a sweep over the ranks per node, returns a sentence that compares the recommended run with its densest packing.
std::string packing_advice(const std::vector<SweepGroup>& all, const SweepGroup& best) {
  const auto setting = [](const SweepGroup& group) {
    return std::tie(group.ranks, group.slices, group.schedule, group.method, group.space_ranks);
  };
  SweepGroup densest = best;
  for (const SweepGroup& group : all) {
    densest = group.converged && setting(group) == setting(best) && group.ranks_per_node > densest.ranks_per_node
                  ? group
                  : densest;
  }
  if (densest.ranks_per_node == best.ranks_per_node) {
    return "";
  }
  const auto nodes = [](const SweepGroup& group) { return (group.ranks - 1) / group.ranks_per_node.value() + 1; };
  return fmt::format(" With {} ranks per node, it takes {:.0f}% longer, but needs {} node{} and not {}, which matters "
                     "if you pay for whole nodes.",
                     densest.ranks_per_node.value(), 100 * (densest.seconds / best.seconds - 1), nodes(densest),
                     nodes(densest) == 1 ? "" : "s", nodes(best));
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
Recommendation recommend_one(const std::vector<SweepGroup>& all, const char* basis) {
  const int fewest = std::ranges::min(all, {}, &SweepGroup::space_ranks).space_ranks.value_or(1);
  const auto efficiency = [=](const SweepGroup& group) { return assured_speedup(group) * fewest / group.ranks; };
  std::vector<SweepGroup> gaining = all;
  std::erase_if(gaining, [=](const SweepGroup& group) {
    return (!rules_of(group.schedule).parallel() && group.space_ranks <= fewest) || group.speedup() <= 1;
  });
  Recommendation result{
      .platform = all[0].platform, .disturbance = all[0].disturbance, .by_ranks = best_by_ranks(all), .basis = basis};
  std::string& text = result.text = fmt::format("On {} ({}), {}: ", result.platform, result.disturbance, basis);
  if (gaining.empty()) {
    text += std::ranges::any_of(all, &SweepGroup::converged)
                ? "stay sequential. No run that converged was faster than sequential stepping."
                : "no run converged within --max-iterations; raise that, or stay sequential.";
    compare_with_space(all, result);
    return result;
  }
  const auto fastest = std::ranges::max_element(gaining, {}, merit_of);
  const auto cheapest = std::ranges::max_element(gaining, {}, efficiency);
  result.time_to_solution = *fastest;
  result.core_hours = *cheapest;
  text += "for time to solution, run " + choice_text(*fastest) + ". ";
  text += fastest->speedup_range().first > 1
              ? ""
              : "That is no certain gain, since it may also be slower than sequential stepping. ";
  text +=
      efficiency(*cheapest) >= 1
          ? "For core hours, run "
          : fmt::format(
                "For core hours, sequential stepping{} is cheapest, at {:.3g} core hours; the cheapest faster run is ",
                fewest > 1 ? " on " + ranks_text(fewest, 1) : "", cheapest->sequential_seconds * fewest / 3600);
  text += (cheapest == fastest ? "the same one" : choice_text(*cheapest)) + "." + thrifty_choice(result) +
          packing_advice(all, *fastest);
  compare_with_space(all, result);
  if (fewest > 1) {
    text += fmt::format(" Speedups are over sequential stepping on {} space ranks.", fewest);
  }
  if (fastest->method.value_or("").find("reduced") != std::string::npos) {
    text += " A reduced coarse solver is for linear problems only.";
  }
  if (grouped(all, &SweepGroup::slices).size() > 1 &&
      std::ranges::none_of(all, [](const SweepGroup& group) { return group.extrapolated == true; })) {
    text += " The runs differ in their slices, so they were compared by speedup; give --slices to compare one job.";
  }
  return result;
}

} // namespace

std::vector<SweepGroup> group_over_seeds(const std::vector<SweepRun>& runs) {
  const auto key = [](const SweepRun& run) {
    return std::tuple(run.platform, run.disturbance, run.ranks, run.slices, run.schedule, run.checkpoint_interval,
                      run.method, run.space_ranks, run.given_iterations, run.ranks_per_node);
  };
  std::vector<SweepGroup> groups;
  std::ranges::transform(grouped(runs, key), std::back_inserter(groups), group_of);
  return groups;
}

std::vector<Recommendation> recommend(std::vector<SweepRun> runs, const char* basis) {
  std::ranges::for_each(runs, [](SweepRun& run) { run.given_iterations.reset(); });
  const auto key = [](const SweepGroup& group) { return std::pair(group.platform, group.disturbance); };
  std::vector<Recommendation> recommendations;
  for (const std::vector<SweepGroup>& groups : grouped(group_over_seeds(runs), key)) {
    recommendations.push_back(recommend_one(groups, basis));
  }
  return recommendations;
}

Table sweep_table(const SweepResult& sweep) {
  using Row = SweepGroup;
  std::vector<ColumnOf<Row>> columns{{"platform", &Row::platform},
                                     {"disturbance", &Row::disturbance},
                                     {"ranks", &Row::ranks},
                                     {"slices", &Row::slices},
                                     {"schedule", &Row::schedule},
                                     {"converged", &Row::converged},
                                     {"iterations", &Row::iterations},
                                     {"seconds", &Row::seconds},
                                     {"least", [](const Row& row) { return row.seconds_range.first; }},
                                     {"most", [](const Row& row) { return row.seconds_range.second; }},
                                     {"speedup", &Row::speedup, "{:.2f}"}};
  if (sweep.first_plan.restarts > 0) {
    columns.insert(columns.end(), {{"interval", interval_text}, {"restarts", &Row::restarts}});
  }
  if (std::ranges::any_of(sweep.groups, [](const Row& row) { return row.method.has_value(); })) {
    columns.emplace_back("method", &Row::method);
  }
  if (!sweep.groups.empty() && sweep.groups[0].space_ranks) {
    columns.insert(columns.begin() + 3, {"in space", &Row::space_ranks});
  }
  if (!sweep.groups.empty() && sweep.groups[0].ranks_per_node) {
    columns.insert(columns.begin() + 3, {"per node", &Row::ranks_per_node});
  }
  if (std::ranges::any_of(sweep.groups, [](const Row& row) { return row.extrapolated == true; })) {
    columns.emplace_back("extrapolated", &Row::extrapolated);
  }
  return make_table("sweep", "Simulated runs, with the mean, the least and the most seconds to expect", sweep.groups,
                    columns);
}

} // namespace parareal
