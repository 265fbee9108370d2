// Times messages on a platform by simulating a benchmark, so that they can be compared with a real one.
#pragma once

#include "simulator/platform.hpp"

namespace parareal {

/// What a simulated benchmark has found for messages of one size.
struct SimulatedMessage {
  std::size_t bytes = 0;
  double seconds = 0; ///< The time one way between the first two usable hosts, or within the only one.
  /// The bytes per second between those hosts, when all pairs of ranks send many messages at once.
  double bandwidth = 0;
  std::optional<double> seconds_within_node{}; ///< It is empty if the first host has only one core.
};

/// The most bytes of a message in a simulated benchmark.
inline constexpr std::size_t most_benchmark_bytes = 2'000'000'000;

/// Simulates a ping-pong and a stream for each size, the latter with this many `pairs` of ranks. Throws InputError if
/// the hosts have too few cores for them.
[[nodiscard]] std::vector<SimulatedMessage>
simulate_messages(const Platform& platform, const std::vector<std::size_t>& sizes, std::size_t pairs = 1);

} // namespace parareal
