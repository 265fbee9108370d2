// Turns a command's arguments into typed values, once. All of these functions throw InputError.
#pragma once

#include "cli/arguments.hpp"
#include "jobs/planning/calibration.hpp"
#include "simulator/placement.hpp"

namespace parareal::cli {

/// Reads the request for one run, and makes all checks that need no equations, including those against a calibration.
/// `real_ranks` is the number of ranks of a real run unless --ranks says otherwise. A simulation has none, and then the
/// ranks and the slices follow each other.
[[nodiscard]] Request request_from(const Arguments& arguments, std::optional<int> real_ranks,
                                   const Calibration* calibration = nullptr);

/// Refuses the flags of `multilevel` if none of the requests can use them. A config file may have them for other runs.
void require_use_of_levels(const Arguments& arguments, std::span<const Request> requests);
/// Reads --placement and --hostfile.
[[nodiscard]] Placement placement_from(const Arguments& arguments);
/// Splits the value of --mpiexec into words, at its blanks.
[[nodiscard]] std::vector<std::string> mpiexec_from(const Arguments& arguments);

} // namespace parareal::cli
