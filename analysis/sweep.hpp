// Many simulations at once, and what they recommend.
#pragma once

#include "job/json.hpp"
#include "job/spec.hpp"
#include "placement.hpp"

namespace parareal {

struct Sweep {
  std::vector<JobSpec>
      jobs; ///< each runs on each platform; they differ only in ranks, slices, schedule and disturbance
  std::vector<Source> platforms;
  Placement placement;
  bool reduce = true;
  std::size_t workers = 1;
  std::string journal; ///< finished runs go here as they end, and are not run again
  std::function<void(std::size_t done, std::size_t all)> progress;
};

/// Returns `runs`, their `groups` over the seeds, and the `recommendations`.
[[nodiscard]] Json run_sweep(const Sweep& sweep);

} // namespace parareal
