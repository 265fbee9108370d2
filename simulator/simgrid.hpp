// Where SimGrid's programs are, and what their dying words mean.
#pragma once

#include <string>

namespace parareal::simgrid_tools {

[[nodiscard]] bool available();
/// These throw InputError, saying what is missing, in a build without SimGrid.
[[nodiscard]] std::string smpimain();
[[nodiscard]] std::string probe();
[[nodiscard]] std::string builtin_module();
[[nodiscard]] std::string version();
[[nodiscard]] bool has_option(const std::string& name);

/// The one line of SimGrid's error output that names the cause, without its prefixes and backtrace.
[[nodiscard]] std::string cause_in(const std::string& errors);

} // namespace parareal::simgrid_tools
