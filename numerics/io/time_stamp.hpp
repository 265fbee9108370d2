// Parses and prints dates, times of day and durations, as data loggers and weather files write them.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>

namespace parareal {

/// A date, a time of day, or both, as parsed from text. The numbers are not checked against the calendar.
struct TimeStamp {
  /// Whether a time stamp has a date, and whether the order of its month and day is certain.
  enum class Date {
    none,   ///< There is only a time of day.
    known,  ///< The text shows which number is the month and which is the day.
    either, ///< The text may be month/day or day/month. `month` holds the first number, and `day` the second.
  };
  Date date = Date::none; ///< Whether there is a date, and whether its month and day may be swapped.
  int year = 0;           ///< The full year. A date that names none gets 2001, which has no leap day.
  int month = 0;          ///< The month, counted from 1, or 0 if there is no date.
  int day = 0;            ///< The day of the month, counted from 1, or 0 if there is no date.
  /// The time of day in seconds since midnight, minus any stated offset from UTC. It is empty if there is only a date.
  std::optional<double> seconds{};
};

/// Parses a date, a time of day, or both, such as "2018-01-31T23:59Z" or "4 Jul 2013". Returns nothing for any other
/// text, and for a bare number.
[[nodiscard]] std::optional<TimeStamp> to_stamp(std::string_view text);
/// Parses a time stamp of digits only, such as 20180131, 2018013123, 201801312359 or 20180131235959. Returns nothing
/// unless it is a valid date and time in the years 1850 to 2200.
[[nodiscard]] std::optional<TimeStamp> compact_stamp(std::string_view digits);

/// Returns the seconds from the start of 1970 to the start of the given day, or nothing if the calendar has no such
/// day.
[[nodiscard]] std::optional<double> seconds_since_1970(int year, int month, int day);
/// Formats a time, given in seconds since the start of 1970, in the form "2018-01-31 23:59:59".
[[nodiscard]] std::string stamp_text(double seconds);
/// Returns the number of seconds in the unit "s", "min", "h" or "d", or nothing for any other text.
[[nodiscard]] std::optional<double> seconds_in(std::string_view unit);
/// Formats a duration in the largest of the units d, h, min and s that divides it, such as "90 s" or "174 h".
[[nodiscard]] std::string duration_text(double seconds);

} // namespace parareal
