// What a sweep finds.
#pragma once

#include "analysis/run_summary.hpp"

namespace parareal {

inline constexpr int sweep_format = 1;

struct SweepRun : RunRow {
  std::string platform{};
  std::string disturbance{};
  std::uint64_t seed = 0;
  double model_seconds = 0;
  std::optional<double> busy_seconds{};
  std::vector<std::string> warnings{};
  std::optional<double> checkpoint_interval{}; ///< these two with --restarts; a negative interval is the default one
  std::optional<std::size_t> restarts{};
  std::optional<std::string> method{}; ///< the flags for G and acceleration, unless all runs have the defaults
};

/// The runs that differ only in their seed, with their means.
struct SweepGroup {
  std::string platform;
  std::string disturbance;
  int ranks = 1;
  std::size_t slices = 0;
  Schedule schedule = Schedule::sequential;
  std::size_t seeds = 0;
  bool converged = false; ///< all of them
  double iterations = 0;
  double fine_solves = 0;
  double seconds = 0;
  double model_seconds = 0;
  double sequential_seconds = 0;
  double cost_fine = 0;
  double cost_coarse = 0;
  double seconds_min = 0;
  double seconds_max = 0;
  double seconds_deviation = 0;
  std::optional<double> busy_seconds{};
  std::optional<double> checkpoint_interval{};
  std::optional<double> restarts{};
  std::optional<std::string> method{};
  std::optional<int> space_ranks{}; ///< in a sweep over them; the sequential time is then that on the fewest

  [[nodiscard]] std::optional<double> speedup() const {
    return converged ? std::optional(sequential_seconds / seconds) : std::nullopt;
  }
  [[nodiscard]] double core_hours() const { return seconds * ranks / 3600; }
};

/// For one platform and disturbance. It names no run if none beats sequential stepping.
struct Recommendation {
  std::string platform;
  std::string disturbance;
  std::optional<SweepGroup> time_to_solution{};
  std::optional<SweepGroup> core_hours{};
  std::string text{};
  std::optional<SweepGroup> space_alone{}; ///< in a sweep over space ranks: the fastest sequential run
};

struct SweepResult {
  std::vector<SweepRun> runs;
  std::vector<SweepGroup> groups;
  std::vector<Recommendation> recommendations;
  Plan first_plan; ///< The draft plan of the first run, whose options stand for the sweep's.
  std::vector<std::string> warnings;
  std::optional<std::string> command;
};

void describe(const JsonNode& json, SweepRun& run);
void describe(const JsonNode& json, SweepGroup& group);
void describe(const JsonNode& json, SweepResult& result);

} // namespace parareal
