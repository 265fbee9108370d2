// Runs the kernel under SMPI, and makes a run record of it. Several simulations may run at once.
#pragma once

#include "job/json.hpp"
#include "placement.hpp"
#include "workload.hpp"

namespace parareal {

[[nodiscard]] Json simulate(const JobSpec& spec, const Workload& workload, const Platform& platform,
                            const Placement& placement);

/// A user's program, as built by the CMake function parareal_add_program.
struct Program {
  std::string path;
  std::vector<std::string> arguments{};
  exchange::Overrides overrides{};
  std::function<void(std::string_view)> on_output{};
};

/// Uses the job's ranks, costs, disturbances and payload. The record is of the program's last `solve`.
[[nodiscard]] Json simulate(const JobSpec& spec, const Program& program, const Platform& platform,
                            const Placement& placement);

} // namespace parareal
