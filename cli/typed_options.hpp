// Turns a command's arguments into typed values, once. All of these functions throw InputError.
#pragma once

#include "cli/arguments.hpp"
#include "jobs/planning/calibration.hpp"
#include "simulator/placement.hpp"

namespace parareal::cli {

/// Reads the request for one run, and makes all checks that need no equations, including those against a calibration.
/// `real_ranks` is the number of ranks of a real run unless --ranks says otherwise. It is empty for a simulation, where
/// the number of ranks and the number of slices each default to the other.
[[nodiscard]] Request request_from(const Arguments& arguments, std::optional<int> real_ranks,
                                   const Calibration* calibration = nullptr);

/// Throws InputError if the command line has words that are no options, and no --program that would take them.
void require_program_for_operands(const Arguments& arguments);

/// Throws InputError if a flag of the `multilevel` schedule was given, but none of the requests can use that schedule.
/// The same options in a config file are let through, since they may be meant for other runs.
void require_use_of_levels(const Arguments& arguments, std::span<const Request> requests);
/// Reads from --placement and --hostfile how simulated ranks are assigned to a platform's hosts.
[[nodiscard]] Placement placement_from(const Arguments& arguments);
/// Splits the value of --mpiexec into words, at its blanks.
[[nodiscard]] std::vector<std::string> mpiexec_from(const Arguments& arguments);

} // namespace parareal::cli
