#include "recommendation.hpp"

#include <fmt/format.h>
#include <numeric>

namespace parareal {
namespace {

/// Rows that agree in these fields, in order of first appearance.
std::vector<std::vector<Json>> grouped(const std::vector<Json>& rows, const std::vector<std::string>& keys) {
  std::map<Json, std::size_t> places;
  std::vector<std::vector<Json>> groups;
  for (const Json& row : rows) {
    Json values;
    std::ranges::transform(keys, std::back_inserter(values), [&](const std::string& key) { return row.at(key); });
    const std::size_t place = places.try_emplace(values, groups.size()).first->second;
    groups.resize(places.size());
    groups[place].push_back(row);
  }
  return groups;
}

double mean_of(const std::vector<Json>& rows, const char* key) {
  const auto add = [&](double sum, const Json& row) { return sum + row.at(key).get<double>(); };
  return std::accumulate(rows.begin(), rows.end(), 0.0, add) / static_cast<double>(rows.size());
}

std::string choice_text(const Json& group) {
  const auto number = [&](const char* key) { return group[key].get<double>(); };
  return fmt::format("{} on {} ranks: {:.4g} s (range {:.4g} to {:.4g}), speedup {:.2f}, {:.3g} core hours",
                     group["schedule"].get<std::string>(), number("ranks"), number("seconds"), number("seconds_min"),
                     number("seconds_max"), number("speedup"), number("core_hours"));
}

/// Speedups, unlike times, also compare runs with different numbers of slices.
Json recommend_one(const std::vector<Json>& all) {
  const auto speedup = [](const Json& group) { return group["speedup"].get<double>(); };
  const auto efficiency = [&](const Json& group) { return speedup(group) / group["ranks"].get<double>(); };
  std::vector<Json> gaining = all;
  std::erase_if(gaining, [&](const Json& group) {
    return group["converged"] == false || group["schedule"] == "sequential" || speedup(group) <= 1;
  });
  Json result{
      {"platform", all[0]["platform"]}, {"disturbance", all[0]["disturbance"]}, {"stay_sequential", gaining.empty()}};
  std::string text = fmt::format("On {} ({}), simulated: ", all[0]["platform"].get<std::string>(),
                                 all[0]["disturbance"].get<std::string>());
  if (gaining.empty()) {
    result["text"] = text + (std::ranges::any_of(all, [](const Json& group) { return group["converged"] == true; })
                                 ? "stay sequential. No run that converged was faster than sequential stepping."
                                 : "no run converged within --max-iterations; raise that, or stay sequential.");
    return result;
  }
  const Json& fastest = result["time_to_solution"] = std::ranges::max(gaining, {}, speedup);
  text += "for time to solution, run " + choice_text(fastest) + ". ";
  const Json& cheapest = result["core_hours"] = std::ranges::max(gaining, {}, efficiency);
  text +=
      efficiency(cheapest) >= 1
          ? "For core hours, run "
          : fmt::format(
                "For core hours, sequential stepping is cheapest, at {:.3g} core hours; the cheapest faster run is ",
                cheapest["sequential_seconds"].get<double>() / 3600);
  text += (cheapest == fastest ? "the same one" : choice_text(cheapest)) + ".";
  if (grouped(all, {"slices"}).size() > 1) {
    text += " The runs differ in their slices, so they were compared by speedup; give --slices to compare one job.";
  }
  result["text"] = text;
  return result;
}

} // namespace

Json group_over_seeds(const std::vector<Json>& runs) {
  const std::vector<std::string> keys{"platform", "disturbance", "ranks", "slices", "schedule"};
  Json groups = Json::array();
  for (const std::vector<Json>& same : grouped(runs, keys)) {
    Json group;
    for (const std::string& key : keys) {
      group[key] = same[0][key];
    }
    group["seeds"] = same.size();
    group["converged"] = std::ranges::all_of(same, [](const Json& run) { return run["converged"] == true; });
    for (const char* key :
         {"iterations", "fine_solves", "seconds", "model_seconds", "sequential_seconds", "cost_fine", "cost_coarse"}) {
      group[key] = mean_of(same, key);
    }
    const double mean = group["seconds"];
    double squares = 0;
    for (const Json& run : same) {
      squares += std::pow(run["seconds"].get<double>() - mean, 2);
    }
    const auto [least, most] =
        std::ranges::minmax(same, {}, [](const Json& run) { return run["seconds"].get<double>(); });
    group["seconds_min"] = least["seconds"];
    group["seconds_max"] = most["seconds"];
    group["seconds_deviation"] = std::sqrt(squares / std::max(static_cast<double>(same.size()) - 1, 1.0));
    group["speedup"] = group["converged"] ? Json(group["sequential_seconds"].get<double>() / mean) : Json();
    group["core_hours"] = mean * group["ranks"].get<double>() / 3600;
    groups.push_back(group);
  }
  return groups;
}

Json recommend(const Json& groups) {
  Json recommendations = Json::array();
  std::ranges::transform(grouped(groups, {"platform", "disturbance"}), std::back_inserter(recommendations),
                         recommend_one);
  return recommendations;
}

Table sweep_table(const Json& sweep) {
  return {"sweep",
          "Simulated runs, as means over the seeds",
          {{"platform", "platform"},
           {"disturbance", "disturbance"},
           {"ranks", "ranks"},
           {"slices", "slices"},
           {"schedule", "schedule"},
           {"converged", "converged"},
           {"iterations", "iterations"},
           {"seconds", "seconds"},
           {"seconds_min", "least"},
           {"seconds_max", "most"},
           {"speedup", "speedup", "{:.2f}"}},
          sweep.at("groups")};
}

} // namespace parareal
