// Decides which host of a simulated platform each rank runs on.
#pragma once

#include "jobs/request/request.hpp"
#include "simulator/platform.hpp"

namespace parareal {

/// The user's choice of how simulated ranks are put on hosts.
struct Placement {
  /// Whether each host gets one rank in turn. Otherwise, each host's cores are filled before the next host's.
  bool spread = false;
  /// The path of a file that lists the hosts to use, as lines of `host`, `host:N` or `host slots=N`. If it is empty,
  /// the platform's hosts are used in their order.
  std::string hostfile{};
  std::optional<int> ranks_per_node{}; ///< The most ranks on one host. Without it, each core may have one.

  /// Returns this placement with the ranks per node that a run asks for.
  [[nodiscard]] Placement of(const RunSettings& run) const { return {spread, hostfile, run.ranks_per_node}; }
};

/// Returns the host of each rank. Throws InputError, with the remedy, if the usable hosts have too few cores.
[[nodiscard]] std::vector<exchange::Host> place_ranks(const Platform& platform, const Placement& placement, int ranks);

/// Returns the host of each rank that can still run after the `lost` hosts are gone, so there may be fewer than
/// `ranks`. The run keeps the other hosts that it had, and only a host file can offer it spare ones.
[[nodiscard]] std::vector<exchange::Host> place_survivors(const Platform& platform, const Placement& placement,
                                                          int ranks, const std::vector<std::string>& lost);

/// Returns, for each rank in time, the factor by which the busy cores of its host slow it down. `hosts` has the host of
/// every rank. All ranks count as busy, but for those that sequential stepping leaves idle.
[[nodiscard]] std::vector<double> contention_on(const std::vector<std::string>& hosts, const RunSettings& run);
/// Returns the most ranks that compute at once on any one of their `hosts`.
[[nodiscard]] int most_busy_cores(const std::vector<std::string>& hosts, const RunSettings& run);

} // namespace parareal
