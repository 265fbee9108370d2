// Facts about the machine that this process runs on.
#pragma once

#include <cstddef>
#include <string>

namespace parareal {

struct Machine {
  std::string name;
  std::string processor;
  std::size_t cores = 0;
  std::string simd;
};
class JsonNode;
void describe(const JsonNode& json, Machine& machine);

[[nodiscard]] Machine this_machine();
[[nodiscard]] std::string host_name();
/// The cores that this process may use.
[[nodiscard]] std::size_t core_count();
[[nodiscard]] std::size_t peak_memory();

} // namespace parareal
