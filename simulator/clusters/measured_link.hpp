// Makes one curve of message times from the tables of several benchmarks.
#pragma once

#include "simulator/clusters/benchmark_output.hpp"
#include "simulator/message_curve.hpp"

#include <optional>

namespace parareal {

/// What benchmarks have shown of one kind of link.
struct MeasuredLink {
  MessageCurve curve{};              ///< It has no points unless a benchmark has timed single messages.
  std::optional<double> bandwidth{}; ///< In bytes per second. It is empty unless large messages were measured.
  std::string times_file{};          ///< The files that the curve comes from.
  std::string bandwidth_file{};      ///< The file that the bandwidth comes from.
};

/// Combines the tables. If they end too early to show the bandwidth, the curve goes on at `other_bandwidth`, or without
/// one they are refused. It adds to `warnings` what it has left out, and throws InputError if the tables contradict
/// each other.
[[nodiscard]] MeasuredLink measured_link(const std::vector<BenchmarkTable>& tables,
                                         std::optional<double> other_bandwidth, std::vector<std::string>& warnings);

} // namespace parareal
