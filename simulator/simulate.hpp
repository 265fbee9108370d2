// Runs the kernel under SMPI, SimGrid's simulator of MPI, and makes a record of it. Several simulations may run at
// once.
#pragma once

#include "jobs/results/record.hpp"
#include "jobs/running/local_site.hpp"
#include "simulator/placement.hpp"

namespace parareal {

/// Returns the module that parareal_add_program built for the program at `path`, or `path` if it is a module itself.
/// Throws InputError if there is none.
[[nodiscard]] std::string module_for(const std::string& path);

/// Returns the link from the first rank's host to the next host in use, which is what --auto assumes between all ranks.
[[nodiscard]] Network network_of(const Platform& platform, const Placement& placement, int ranks);

/// Simulates a run that was prepared for `Purpose::simulate` on the platform, and writes its result files.
[[nodiscard]] Record simulate(const LocalRun& run, const Platform& platform, const Placement& placement);

/// Simulates the plan's `program`, which was built by the CMake function parareal_add_program, with these `options` in
/// place of its own. `on_output` gets what the program prints. The record is that of the program's last `solve`.
[[nodiscard]] Record simulate_program(const LocalRun& run, const OptionValues& options, const Platform& platform,
                                      const Placement& placement,
                                      const std::function<void(std::string_view)>& on_output);

} // namespace parareal
