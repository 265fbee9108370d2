// What is particular to weather files in the formats EPW, of EnergyPlus, and TMY3.
#pragma once

#include "numerics/io/series.hpp"
#include "numerics/io/sheet.hpp"

#include <array>
#include <cmath>

namespace parareal {

/// One of the fixed columns of an EnergyPlus weather (EPW) file, which has no headings of its own.
struct EpwColumn {
  const char* name;          ///< The column's standard name, which serves as its heading.
  double missing = HUGE_VAL; ///< Values of this size or larger mark missing data.
};
/// The columns of an EPW file, in their order.
// clang-format off
inline constexpr auto epw_columns = std::to_array<EpwColumn>({
    {"Year"}, {"Month"}, {"Day"}, {"Hour"}, {"Minute"}, {"Flags"},
    {"Dry Bulb Temperature", 99}, {"Dew Point Temperature", 99}, {"Relative Humidity", 999},
    {"Atmospheric Station Pressure", 999999}, {"Extraterrestrial Horizontal Radiation", 9999},
    {"Extraterrestrial Direct Normal Radiation", 9999}, {"Horizontal Infrared Radiation Intensity", 9999},
    {"Global Horizontal Radiation", 9999}, {"Direct Normal Radiation", 9999}, {"Diffuse Horizontal Radiation", 9999},
    {"Global Horizontal Illuminance", 999900}, {"Direct Normal Illuminance", 999900},
    {"Diffuse Horizontal Illuminance", 999900}, {"Zenith Luminance", 9999}, {"Wind Direction", 999},
    {"Wind Speed", 999}, {"Total Sky Cover", 99}, {"Opaque Sky Cover", 99}, {"Visibility", 9999},
    {"Ceiling Height", 99999}, {"Present Weather Observation", 9}, {"Present Weather Codes"},
    {"Precipitable Water", 999}, {"Aerosol Optical Depth", 0.999}, {"Snow Depth", 999},
    {"Days Since Last Snowfall", 99}, {"Albedo", 999}, {"Liquid Precipitation Depth", 999},
    {"Liquid Precipitation Quantity", 99}});
// clang-format on

/// Returns whether the sheet is an EnergyPlus weather (EPW) file, judged by its LOCATION line and its columns.
[[nodiscard]] bool is_epw(const Sheet& sheet);
/// Returns whether the sheet is a TMY3 weather file, judged by the station's number and the headings of its times.
[[nodiscard]] bool is_tmy3(const Sheet& sheet);
/// Returns whether the sheet is a weather file in whose calendar 1 March may follow 28 February even in a leap year.
[[nodiscard]] bool omits_leap_day(const Sheet& sheet);

/// Returns whether a column of a weather file holds radiation or light. Each value is then the mean over the step that
/// ends at the row's time.
[[nodiscard]] bool holds_radiation(const Sheet& sheet, std::size_t column);
/// Replaces the points of `series`, which are the known values of such a column, by a curve through the middle of each
/// step from 0 to `end`. The curve is 0 throughout a step whose mean is 0, and it keeps each day's total. A step with
/// no value takes that of the same hour on another day. `start` is the first row's time, in seconds since 1970.
void spread_radiation(Series& series, double start, double end);

} // namespace parareal
