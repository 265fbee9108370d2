// Decides which host of a simulated platform each rank runs on.
#pragma once

#include "simulator/platform.hpp"

namespace parareal {

/// The user's choice of how simulated ranks are put on hosts.
struct Placement {
  /// Whether each host gets one rank in turn. Otherwise, each host's cores are filled before the next host's.
  bool spread = false;
  /// The path of a file that lists the hosts to use, as lines of `host`, `host:N` or `host slots=N`. If it is empty,
  /// the platform's hosts are used in their order.
  std::string hostfile{};
};

/// Returns the host of each rank. Throws InputError, with the remedy, if the usable hosts have too few cores.
[[nodiscard]] std::vector<exchange::Host> place_ranks(const Platform& platform, const Placement& placement, int ranks);

/// Returns the host of each rank that can still run after the `lost` hosts are gone, so there may be fewer than
/// `ranks`. The run keeps the other hosts that it had, and only a host file can offer it spare ones.
[[nodiscard]] std::vector<exchange::Host> place_survivors(const Platform& platform, const Placement& placement,
                                                          int ranks, const std::vector<std::string>& lost);

} // namespace parareal
