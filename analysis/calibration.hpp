// A machine's measured costs and network, in a form that `simulate` takes anywhere. docs/files.md has the format.
#pragma once

#include "jobs/equations/equations.hpp"
#include "jobs/planning/measurements.hpp"
#include "numerics/io/source.hpp"

namespace parareal {

inline constexpr int calibration_format = 1;

struct Calibration : Measurements {
  std::vector<std::string> warnings{};
  JobSpec job{};
  std::string platform_xml{};
  std::optional<std::string> command{};
};
void describe(const JsonNode& json, Calibration& calibration);

/// From what `measure_machine` found for this job. The platform gets `hosts` nodes, or as many as were measured.
[[nodiscard]] Calibration make_calibration(const Measurements& measured, const JobSpec& spec, std::size_t hosts = 0);
[[nodiscard]] Calibration read_calibration(const std::string& path);

/// One for each number of space ranks that it has measured.
[[nodiscard]] std::span<const MeasuredCost> costs_in(const Calibration& calibration);
[[nodiscard]] Source platform_of(const Calibration& calibration);
/// Gives the job the measured costs and noise, unless it has its own. They scale with the number of solves.
/// Throws InputError unless they were measured with the job's space ranks and solver.
void apply_calibration(const Calibration& calibration, JobSpec& spec);
/// Throws InputError if the calibration is of another problem, unless the job has `own_costs`. Returns what is
/// doubtful.
[[nodiscard]] std::vector<std::string> check_calibration(const Calibration& calibration, const JobSpec& spec,
                                                         const Setup& setup, bool own_costs);

[[nodiscard]] std::string calibration_text(const Calibration& calibration);

} // namespace parareal
