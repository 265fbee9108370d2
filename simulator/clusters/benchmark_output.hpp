// Reads the output of the OSU Micro-Benchmarks and of the Intel MPI Benchmarks.
#pragma once

#include "numerics/io/source.hpp"

#include <map>
#include <vector>

namespace parareal {

/// The table of one benchmark between two ranks, or between two sets of ranks.
struct BenchmarkTable {
  /// What the table's values are: the seconds that a message takes one way, or the bytes per second in one direction.
  enum class Kind { seconds, bandwidth };
  Kind kind = Kind::seconds;
  std::string file;                  ///< The file that has the table.
  std::map<double, double> values{}; ///< By the bytes of a message.
  double pairs = 1;                  ///< How many pairs of ranks have the bandwidth together.
};

/// Whether a file has the heading of one of the two suites.
[[nodiscard]] bool is_benchmark_output(const LoadedFile& file);

/// Returns the tables of all ping-pong and bandwidth benchmarks in a file. It adds a sentence to `warnings` for each
/// thing that it leaves out. Throws InputError, with the cause, if no table is left.
[[nodiscard]] std::vector<BenchmarkTable> read_benchmark_output(const LoadedFile& file,
                                                                std::vector<std::string>& warnings);

} // namespace parareal
