// Facts about the machine that this process runs on.
#pragma once

#include <cstddef>
#include <string>

namespace parareal {

/// Describes a machine, so that a record or a calibration can say where it was made.
struct Machine {
  std::string name;      ///< The host name.
  std::string processor; ///< The processor's model name, or empty if it is not known.
  std::size_t cores = 0; ///< The cores that the process could use.
  std::string simd;      ///< The vector instructions that the solvers use, such as "AVX2".
};
class JsonNode;
void describe(const JsonNode& json, Machine& machine);

[[nodiscard]] Machine this_machine();
[[nodiscard]] std::string host_name();
/// The number of cores that this process may use, within its CPU affinity and its Slurm allocation.
[[nodiscard]] std::size_t core_count();
/// The most bytes of physical memory that this process has held at one time so far.
[[nodiscard]] std::size_t peak_memory();

} // namespace parareal
