// A machine's measured costs and network, in a form that `simulate` takes anywhere. docs/files.md has the format.
#pragma once

#include "io/source.hpp"
#include "job/json.hpp"
#include "job/spec.hpp"

namespace parareal {

inline constexpr int calibration_format = 1;

/// From what `measure_machine` found for this job. The platform gets `hosts` nodes, or as many as were measured.
[[nodiscard]] Json make_calibration(const Json& measured, const JobSpec& spec, std::size_t hosts = 0);
[[nodiscard]] Json read_calibration(const std::string& path);

[[nodiscard]] Source platform_of(const Json& calibration);
/// Gives the job the measured costs and noise, unless it has its own. They scale with the number of steps.
/// Returns a warning if they were measured on another problem.
[[nodiscard]] std::vector<std::string> apply_calibration(const Json& calibration, JobSpec& spec);

[[nodiscard]] std::string calibration_text(const Json& calibration);

} // namespace parareal
