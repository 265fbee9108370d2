#pragma once

#include "jobs/planning/automatic.hpp"
#include "simulator/placement.hpp"

namespace parareal {

/// From the first rank's host to the next one in use.
[[nodiscard]] Network network_of(const Platform& platform, const Placement& placement, int ranks);

/// Makes the choices of --auto as real ranks would, for runs of one problem. It remembers set-ups and bases.
class Chooser {
public:
  /// A job without --auto comes back as it is.
  [[nodiscard]] JobSpec operator()(const JobSpec& job, const Network& network = {});

private:
  struct Known {
    Setup setup;
    std::map<std::size_t, BasisFacts> bases{}; ///< by their limit
  };
  std::map<std::pair<std::size_t, double>, Known> known_; ///< by the slices and the end time
};

} // namespace parareal
