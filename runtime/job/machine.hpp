// Facts about the machine that this process runs on.
#pragma once

#include <cstddef>
#include <string>

namespace parareal {

[[nodiscard]] std::string host_name();
[[nodiscard]] std::string processor_name();
/// The cores that this process may use.
[[nodiscard]] std::size_t core_count();
[[nodiscard]] std::size_t peak_memory();

} // namespace parareal
