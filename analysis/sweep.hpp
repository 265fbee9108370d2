// Runs the grid of simulations of `parareal sweep`, several at a time.
#pragma once

#include "analysis/sweep_result.hpp"
#include "jobs/planning/calibration.hpp"
#include "jobs/running/local_site.hpp"
#include "simulator/placement.hpp"

namespace parareal {

/// Simulates one prepared run on a platform. Several threads may call it at once.
using Simulator = std::function<Record(const LocalRun&, const Platform&)>;

/// A grid of runs to simulate, and where to simulate them.
struct SweepRequest {
  /// Each request runs on each platform. They differ only in their ranks, space ranks, slices, schedule, coarse solver,
  /// disturbance, random seed, checkpoint interval and given iterations.
  std::vector<Request> requests;
  std::vector<LoadedFile> platforms;        ///< The XML of each platform.
  Placement placement;                      ///< How the ranks are assigned to each platform's hosts.
  const Calibration* calibration = nullptr; ///< If there is one, it gives the costs of requests that have none.
  std::size_t workers = 1;                  ///< The number of simulations that run at once.
  std::string journal; ///< The path of a file that gets each run as it ends, so that a second attempt can skip it.
  std::function<void(std::size_t done, std::size_t all)> progress; ///< It is called whenever a run has ended.
  Simulator simulate;
  /// A checksum of the program or the file that the runs simulate, if any, so that the journal notices a change.
  std::string source_key;
};

/// Simulates all runs of the sweep, groups them over their seeds, and recommends one for each platform and disturbance.
[[nodiscard]] SweepResult run_sweep(const SweepRequest& sweep);

} // namespace parareal
