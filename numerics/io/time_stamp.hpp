// Dates and times of day, as loggers and weather files write them.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>

namespace parareal {

/// The numbers are not checked against the calendar.
struct Stamp {
  enum class Date {
    none,
    known,  ///< it has `month` and `day` in their places
    either, ///< it was written as month/day or as day/month; `month` holds the first of the two
  };
  Date date = Date::none;
  int year = 0;
  int month = 0;
  int day = 0;
  std::optional<double> seconds{}; ///< since midnight, less any offset from UTC
};

/// A date, a time of day, or both. Nothing for any other text, and for a bare number.
[[nodiscard]] std::optional<Stamp> to_stamp(std::string_view text);
/// From 20180131, 2018013123, 201801312359 or 20180131235959.
[[nodiscard]] std::optional<Stamp> compact_stamp(std::string_view digits);

/// Since 1970. Nothing if the calendar has no such day.
[[nodiscard]] std::optional<double> seconds_at(int year, int month, int day);
/// Such as 2018-01-31 23:59:59, from seconds since 1970.
[[nodiscard]] std::string stamp_text(double seconds);
/// Of the unit s, min, h or d.
[[nodiscard]] std::optional<double> seconds_in(std::string_view unit);
/// Such as "90 s" or "174 h".
[[nodiscard]] std::string duration_text(double seconds);

} // namespace parareal
