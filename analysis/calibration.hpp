// Makes, reads and shows calibrations. docs/reference/records.md has their format.
#pragma once

#include "jobs/planning/calibration.hpp"
#include "numerics/io/source.hpp"

namespace parareal {

/// The version of the calibration files that this release writes.
inline constexpr int calibration_format = 1;

/// Reads or writes a calibration as the JSON of `parareal calibrate`.
void describe(const JsonNode& json, Calibration& calibration);

/// Makes a calibration from what `measure_machine` found for this request. Its platform gets `hosts` nodes, or as many
/// as were measured if those are more.
[[nodiscard]] Calibration make_calibration(const Measurements& measured, const Request& request, std::size_t hosts = 0);
/// Returns the medians of several measurements of the same costs, with a drift that covers their differences.
[[nodiscard]] MeasuredCost pooled(std::vector<MeasuredCost> costs);
/// Reads a calibration file. Throws InputError.
[[nodiscard]] Calibration read_calibration(const std::string& path);

/// Returns the calibration's SimGrid platform, as if it had been read from a file.
[[nodiscard]] LoadedFile platform_of(const Calibration& calibration);
/// Returns the measured costs and message times as tables for the terminal.
[[nodiscard]] std::string calibration_text(const Calibration& calibration);

} // namespace parareal
