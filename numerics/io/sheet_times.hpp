// Works out the argument of each row of a table: the time that its date and clock give, or else its first number.
#pragma once

#include "numerics/io/sheet.hpp"

namespace parareal {

/// The argument of each row of a table, which is its time if the rows have time stamps, and otherwise its first number.
struct SheetTimes {
  /// The argument of each row. With time stamps, it is in seconds since the first row. The values never decrease.
  std::vector<double> values;
  /// The columns that the arguments come from, counted from 0: the first one, and the one after the last.
  std::pair<std::size_t, std::size_t> columns;
  bool stamped = false; ///< Whether the arguments come from dates or times of day rather than plain numbers.
  /// Whether the table is a typical meteorological year, whose months come from different years and are read as one.
  bool typical_year = false;
  /// The time of the first row in seconds since 1970, or nothing if the row has no date.
  std::optional<double> start{};
};

/// Works out the argument of each row: its time from the columns of dates and clock times, or else its first number.
/// `given_format` is the user's format of the times, with which the sheet was read, or is empty. `option` is how
/// messages write the option that gives it, such as "--time-format air=". Doubts are added to the sheet's warnings.
/// Throws InputError, with the line, if the arguments step back, or if a date is impossible or can be read in two ways.
[[nodiscard]] SheetTimes times_of(Sheet& sheet, const std::string& given_format, const std::string& option);

} // namespace parareal
