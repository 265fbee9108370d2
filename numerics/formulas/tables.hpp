// The tables of data, read from the user's files, that a problem's formulas may call as functions.
#pragma once

#include "numerics/formulas/quantity.hpp"
#include "numerics/io/series.hpp"

#include <cmath>
#include <mutex>

namespace parareal {

/// A column of data that formulas call by name as a function of one argument. It records how it is called, so that
/// likely mistakes can be reported.
struct NamedTable {
  TableSpec spec; ///< The table's name, and the file and column that it comes from.
  Series series;  ///< The data that was read from the file.
  /// The smallest argument of any call so far, or +infinity before the first call.
  double least_asked = HUGE_VAL;
  /// The largest argument of any call so far, or −infinity before the first call.
  double most_asked = -HUGE_VAL;
  bool used = false; ///< Whether the text of any formula calls this table.

  /// Returns the table's linearly interpolated value at `argument`, and records the range of arguments asked for.
  /// Outside its rows, a table with time stamps throws DataError, and any other keeps its first or last value.
  double operator()(double argument);
};

/// All the data tables that the user declared with `--table`. A problem's formulas share them.
struct Tables {
  Tables() = default;
  /// Reads the file of each declared table. Throws InputError if one cannot be read or is malformed.
  explicit Tables(const std::vector<TableSpec>& specs);

  /// Returns the warnings from reading the tables' files, and warnings about how formulas have called the tables so
  /// far, such as never, or in the wrong unit of time. `step` is the fine solver's time step, in seconds.
  [[nodiscard]] std::vector<std::string> warnings(double step) const;

  std::vector<NamedTable> all; ///< The tables, in the order in which they were declared.
  std::mutex mutex;            ///< Held while any formula that was made with these tables is evaluated.
};

} // namespace parareal
