#pragma once

#include "simulator/platform.hpp"

namespace parareal {

struct Placement {
  bool spread = false;    ///< one rank to each host in turn; otherwise each host's cores are filled first
  std::string hostfile{}; ///< lines of `host`, `host:N` or `host slots=N`, which replace the platform's order
};

/// Each rank's host. Throws InputError, with the remedy, if the usable hosts have too few cores.
[[nodiscard]] std::vector<exchange::Host> place_ranks(const Platform& platform, const Placement& placement, int ranks);

/// The same once these hosts are lost. The job keeps the others that it had; only a hostfile can offer it spare ones.
[[nodiscard]] std::vector<exchange::Host> place_survivors(const Platform& platform, const Placement& placement,
                                                          int ranks, const std::vector<std::string>& lost);

} // namespace parareal
