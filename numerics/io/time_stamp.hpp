// Parses and prints dates, times of day and durations, as data loggers and weather files write them.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>

namespace parareal {

/// A date, a time of day, or both, as parsed from text. The numbers are not checked against the calendar.
struct TimeStamp {
  bool dated = false;  ///< Whether there is a date, and not only a time of day.
  int year = 2001;     ///< The full year. A date that names none is in 2001.
  int month = 1;       ///< The month, counted from 1.
  int day = 1;         ///< The day of the month, counted from 1.
  int year_digits = 0; ///< The number of digits with which the year is written, or 0 if it is left out.
  /// Whether the text does not show the order of month and day. `month` then holds the first number.
  bool may_be_day_first = false;
  /// The time of day in seconds since midnight, minus any stated offset from UTC. It is empty if there is only a date.
  std::optional<double> seconds{};
  std::size_t end_column = 0; ///< The column after the last one that the time stamp was read from.
};

/// Reads a time stamp from a row's `fields`, beginning at `column`, by a format in the letters of strptime such as
/// "%Y,%j,%H%M". Returns nothing unless the format fits one or more whole fields. %c is a date, a time of day or both
/// in any usual form, and %X is such a time of day. The formats that the reader detects also use these signs:
///
///     %J  a spreadsheet's day number      %K  minutes and seconds, or else %X      %_  a field to pass over
///     %?  one of - / and .                %*  any run of those, commas and blanks
///     |   after a number, the end of its field, before which it may have decimals
[[nodiscard]] std::optional<TimeStamp> read_stamp(std::span<const std::string_view> fields, std::size_t column,
                                                  std::string_view format);
/// Parses a date, a time of day, or both, in any usual form, such as "2018-01-31T23:59Z" or "4 Jul 2013". Returns
/// nothing for any other text, and for a bare number.
[[nodiscard]] std::optional<TimeStamp> to_stamp(std::string_view text);
/// Says what is wrong with a user's format for read_stamp(), or returns an empty string if nothing is.
[[nodiscard]] std::string time_format_fault(std::string_view format);

/// Returns the year from 1969 to 2068 that ends in a number below 100, and any larger number as it is.
[[nodiscard]] inline int full_year(int year) { return year + (year >= 100 ? 0 : year < 69 ? 2000 : 1900); }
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
