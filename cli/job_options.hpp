// Turns arguments into typed values, once. All of these throw InputError.
#pragma once

#include "cli/arguments.hpp"
#include "jobs/request/request.hpp"
#include "simulator/placement.hpp"

namespace parareal::cli {

/// `ranks` are those of a real run unless --ranks says otherwise. Without them, ranks and slices follow each other.
[[nodiscard]] JobSpec job_from(const Arguments& arguments, std::optional<int> ranks);

/// Refuses the flags of `multilevel` if none of the jobs can use them. A config file may have them for other runs.
void require_use_of_levels(const Arguments& arguments, std::span<const JobSpec> jobs);
[[nodiscard]] Placement placement_from(const Arguments& arguments);
/// The words of --mpiexec, which blanks separate.
[[nodiscard]] std::vector<std::string> mpiexec_from(const Arguments& arguments);

} // namespace parareal::cli
