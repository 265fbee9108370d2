// The results of `parareal sweep`: its simulated runs, their means over the seeds, and its recommendations.
#pragma once

#include "analysis/run_summary.hpp"

namespace parareal {

/// The version of the JSON of `parareal sweep` that this release writes.
inline constexpr int sweep_format = 1;

/// One simulated run of a sweep: its main figures, and its place in the sweep's grid.
struct SweepRun : RunRow {
  std::string platform{};    ///< The name of the simulated platform.
  std::string disturbance{}; ///< The jitter, slow ranks and stalls in words, or "quiet" if there are none.
  std::uint64_t seed = 0;    ///< The seed of the random disturbances.
  double model_seconds = 0;  ///< The cost model's time for this run, given the simulated number of iterations.
  /// The longest time that any rank spent in the fine and the coarse solver. It is empty if the run failed.
  std::optional<double> busy_seconds{};
  std::vector<std::string> warnings{}; ///< What was doubtful about the run, or why it failed.
  /// The seconds between checkpoints, or a negative number for the default interval. It is empty without --restarts.
  std::optional<double> checkpoint_interval{};
  /// How often the run restarted after losing a host. It is empty without --restarts.
  std::optional<std::size_t> restarts{};
  /// The flags that choose this run's coarse solver and acceleration, or an empty string for the defaults. It has no
  /// value if all runs of the sweep use the defaults.
  std::optional<std::string> method{};
  /// The lowest and the highest time to expect, if the run is a replay.
  std::optional<std::pair<double, double>> seconds_range{};
  std::optional<bool> extrapolated{}; ///< For a replay: whether it has other slices or windows than its source.
  std::optional<std::size_t> given_iterations{}; ///< The run's value of --iterations.
  std::optional<int> ranks_per_node{};           ///< The run's value of --ranks-per-node.
};

/// The runs of a sweep that differ only in their random seed, with the means and the spread of their figures.
struct SweepGroup {
  std::string platform;    ///< The name of the simulated platform.
  std::string disturbance; ///< The jitter, slow ranks and stalls in words, or "quiet" if there are none.
  int ranks = 1;           ///< The number of all ranks, in time and in space.
  std::size_t slices = 0;  ///< The number of time slices.
  Schedule schedule = Schedule::sequential;
  std::size_t seeds = 0;    ///< The number of runs in the group, one for each seed.
  bool converged = false;   ///< Whether all runs of the group converged.
  double iterations = 0;    ///< The mean number of Parareal iterations.
  double fine_solves = 0;   ///< The mean number of fine solves in a run, over all of its slices.
  double seconds = 0;       ///< The mean simulated run time.
  double model_seconds = 0; ///< The mean run time by the cost model.
  /// The mean time of the fine solver alone on all slices. In a sweep over space ranks, it is the time on the fewest.
  double sequential_seconds = 0;
  double cost_fine = 0;         ///< The mean seconds that the fine solver takes for one slice.
  double cost_coarse = 0;       ///< The mean seconds that the coarse solver takes for one slice.
  double seconds_min = 0;       ///< The shortest simulated run time.
  double seconds_max = 0;       ///< The longest simulated run time.
  double seconds_deviation = 0; ///< The sample standard deviation of the run times, or 0 for a single run.
  /// The mean of the seconds that each run's busiest rank spent in the fine and the coarse solver.
  std::optional<double> busy_seconds{};
  /// The seconds between checkpoints, or a negative number for the default interval. It is empty without --restarts.
  std::optional<double> checkpoint_interval{};
  std::optional<double> restarts{}; ///< The mean number of restarts. It is empty without --restarts.
  /// The flags that choose the group's coarse solver and acceleration, or an empty string for the defaults. It has no
  /// value if all runs of the sweep use the defaults.
  std::optional<std::string> method{};
  /// The number of ranks that share one state. It is empty unless some run of the sweep has more than one.
  std::optional<int> space_ranks{};
  /// The lowest and the highest time to expect. They cover all of the group's runs, with the ranges of any replays.
  std::pair<double, double> seconds_range{};
  std::optional<bool> extrapolated{}; ///< For replays: whether they have other slices or windows than their source.
  std::optional<std::size_t>
      given_iterations{};              ///< The value of --iterations, if all of the group's runs have the same.
  std::optional<int> ranks_per_node{}; ///< The value of --ranks-per-node, if that was given.

  /// Returns the mean time of sequential stepping divided by the mean run time, or nothing unless all runs converged.
  [[nodiscard]] std::optional<double> speedup() const {
    return converged ? std::optional(sequential_seconds / seconds) : std::nullopt;
  }
  /// Returns the mean run time in hours times the number of ranks, each of which takes one core.
  [[nodiscard]] double core_hours() const { return seconds * ranks / 3600; }
  /// The lowest and the highest speedup to expect.
  [[nodiscard]] std::pair<double, double> speedup_range() const {
    return {sequential_seconds / seconds_range.second, sequential_seconds / seconds_range.first};
  }
  /// The fewest and the most core hours to expect.
  [[nodiscard]] std::pair<double, double> core_hours_range() const {
    return {seconds_range.first * ranks / 3600, seconds_range.second * ranks / 3600};
  }
};

/// What a sweep recommends for one platform and disturbance. If no run beats sequential stepping, `time_to_solution`
/// and `core_hours` are empty.
struct Recommendation {
  std::string platform;    ///< The name of the simulated platform.
  std::string disturbance; ///< The jitter, slow ranks and stalls in words, or "quiet" if there are none.
  std::optional<SweepGroup> time_to_solution{}; ///< The recommended group, which has the highest speedup.
  /// The group with the highest speedup per rank, among those that beat sequential stepping.
  std::optional<SweepGroup> core_hours{};
  std::string text{}; ///< The recommendation in sentences, for the user.
  /// In a sweep over space ranks, the fastest group that steps sequentially and so is parallel in space only.
  std::optional<SweepGroup> space_alone{};
  std::vector<SweepGroup> by_ranks{}; ///< For each number of ranks, in rising order, the best group that converged.
  std::string basis = "simulated";    ///< Where the times come from: "simulated" or "modelled".
};

/// The result of `parareal sweep`.
struct SweepResult {
  std::vector<SweepRun> runs;                  ///< Every simulated run, platform by platform.
  std::vector<SweepGroup> groups;              ///< The runs, merged over their seeds.
  std::vector<Recommendation> recommendations; ///< One recommendation for each platform and disturbance.
  Plan first_plan; ///< The draft plan of the first run, whose options stand for the sweep's.
  /// The runs' warnings, without those that repeat an earlier run's with other numbers.
  std::vector<std::string> warnings;
  std::optional<std::string> command; ///< The command line that asked for this result.
};

/// Reads or writes one run of a sweep as JSON. Its fields, but for the warnings, are also the columns of the sweep's
/// CSV file.
void describe(const JsonNode& json, SweepRun& run);
/// Reads or writes a group of a sweep's runs as JSON.
void describe(const JsonNode& json, SweepGroup& group);
/// Reads or writes a recommendation as JSON.
void describe(const JsonNode& json, Recommendation& recommendation);
/// Reads or writes the JSON of `parareal sweep`.
void describe(const JsonNode& json, SweepResult& result);

} // namespace parareal
