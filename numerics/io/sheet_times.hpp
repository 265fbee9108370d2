// The argument of each row of a table: its time, or its first number.
#pragma once

#include "numerics/io/sheet.hpp"

namespace parareal {

struct SheetTimes {
  std::vector<double> values; ///< with time stamps, the seconds since the first row. They never decrease
  std::pair<std::size_t, std::size_t> columns; ///< the first that they come from, and the one after the last
  bool stamped = false;
  bool typical_year = false;     ///< its months are from different years
  std::optional<double> start{}; ///< of the first row since 1970, if it has a date
};

[[nodiscard]] bool is_epw(const Sheet& sheet);

/// Throws InputError with the line for a clock that steps back, an impossible date, or one that is ambiguous.
[[nodiscard]] SheetTimes times_of(const Sheet& sheet);

} // namespace parareal
