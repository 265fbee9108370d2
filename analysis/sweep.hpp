// Many simulations at once, and what they recommend.
#pragma once

#include "analysis/sweep_result.hpp"
#include "simulator/placement.hpp"
#include "simulator/workload.hpp"

namespace parareal {

struct Sweep {
  /// Each runs on each platform. They differ only in ranks, space ranks, slices, schedule, G, disturbance and
  /// checkpoint interval.
  std::vector<JobSpec> jobs;
  std::vector<Source> platforms;
  Placement placement;
  std::size_t workers = 1;
  std::string journal; ///< finished runs go here as they end, and are not run again
  std::function<void(std::size_t done, std::size_t all)> progress;
  Workload::Review review;
  Workload::Measure measure;
};

[[nodiscard]] SweepResult run_sweep(const Sweep& sweep);

} // namespace parareal
