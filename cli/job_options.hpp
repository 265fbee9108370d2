// Turns arguments into typed values, once. All of these throw InputError.
#pragma once

#include "cli/arguments.hpp"
#include "jobs/spec.hpp"
#include "simulator/placement.hpp"

namespace parareal::cli {

/// `ranks` are those of a real run unless --ranks says otherwise. Without them, ranks and slices follow each other.
[[nodiscard]] JobSpec job_from(const Arguments& arguments, std::optional<int> ranks);

/// Refuses the flags of `multilevel` if none of the jobs can use them. A config file may have them for other runs.
void require_use_of_levels(const Arguments& arguments, std::span<const JobSpec> jobs);
[[nodiscard]] Placement placement_from(const Arguments& arguments);
/// The words of --mpiexec, which blanks separate.
[[nodiscard]] std::vector<std::string> mpiexec_from(const Arguments& arguments);

/// The values of --schedule, or else the schedules that are usually compared. --auto leaves none.
[[nodiscard]] std::vector<Value> schedules_from(const Arguments& arguments);

/// One copy of each of `bases` for each value of the option. `none` leaves the option out.
[[nodiscard]] std::vector<Arguments> vary(const std::vector<Arguments>& bases, const std::string& name,
                                          const std::vector<Value>& values);

} // namespace parareal::cli
