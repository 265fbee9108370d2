// Turns arguments into typed values, once. All of these throw InputError.
#pragma once

#include "arguments.hpp"
#include "job/spec.hpp"
#include "placement.hpp"

namespace parareal::cli {

/// `ranks` are those of a real run unless --ranks says otherwise. Without them, ranks and slices follow each other.
[[nodiscard]] JobSpec job_from(const Arguments& arguments, std::optional<int> ranks);
/// Only the costs, the disturbances, the payload and the stopping rule.
[[nodiscard]] Options options_from(const Arguments& arguments);

[[nodiscard]] Placement placement_from(const Arguments& arguments);
/// Whether reduced numerics are wanted.
[[nodiscard]] bool reduce_from(const Arguments& arguments);
/// The words of --mpiexec, which blanks separate.
[[nodiscard]] std::vector<std::string> mpiexec_from(const Arguments& arguments);

/// One copy of each of `bases` for each value of the option. `none` leaves the option out.
[[nodiscard]] std::vector<Arguments> vary(const std::vector<Arguments>& bases, const std::string& name,
                                          const std::vector<Value>& values);

} // namespace parareal::cli
