// Runs the kernel under SMPI, and makes a run record of it. Several simulations may run at once.
#pragma once

#include "jobs/results/record.hpp"
#include "simulator/placement.hpp"
#include "simulator/workload.hpp"

namespace parareal {

[[nodiscard]] Record simulate(const JobSpec& spec, const Workload& workload, const Platform& platform,
                              const Placement& placement);

/// The job's `program`, as built by the CMake function parareal_add_program, with these options in place of its own.
/// The record is of the program's last `solve`.
[[nodiscard]] Record simulate_program(const JobSpec& spec, const OptionValues& options, const Platform& platform,
                                      const Placement& placement,
                                      const std::function<void(std::string_view)>& on_output);

} // namespace parareal
