// Finds the programs that a simulation needs, and makes sense of SimGrid's error output. A function that needs one of
// the programs throws InputError if it is missing, or if this build has no SimGrid.
#pragma once

#include <string>

namespace parareal::simgrid_tools {

/// Whether this build of parareal has SimGrid, and so can simulate.
[[nodiscard]] bool available();
/// The path of SimGrid's program that loads an MPI program's module and runs its ranks on a simulated platform.
[[nodiscard]] std::string smpimain();
/// The path of our helper program that asks SimGrid about a platform's hosts and routes, in a process of its own.
[[nodiscard]] std::string probe();
/// The path of the module that `smpimain` loads to simulate the built-in problems.
[[nodiscard]] std::string builtin_module();
/// The path of the module that `smpimain` loads for a replay.
[[nodiscard]] std::string replay_module();
/// The path of the module that `smpimain` loads to time messages.
[[nodiscard]] std::string ping_pong_module();
/// The installed SimGrid's version, as major and minor number.
[[nodiscard]] std::string version();
/// Whether the installed SimGrid has a configuration option of this name. Each call starts a process.
[[nodiscard]] bool has_option(const std::string& name);

/// Picks the line that names the cause out of SimGrid's error output, and returns it without its prefixes.
[[nodiscard]] std::string cause_in(const std::string& errors);
/// Returns those lines of a simulation's standard error that SimGrid, the C++ runtime or the dynamic linker wrote.
[[nodiscard]] std::string own_lines_in(const std::string& errors);

} // namespace parareal::simgrid_tools
