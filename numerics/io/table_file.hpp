// Weather files, loggers' files and plain columns. docs/tables.md says what is read.
#pragma once

#include "numerics/io/series.hpp"
#include "numerics/io/sheet_times.hpp"

namespace parareal {

class TableFile {
public:
  /// The file must outlive the table. Throws InputError with the line.
  explicit TableFile(const Source& file, const std::string& expected =
                                             "a table, whose rows have a time stamp or a number, and then values");

  /// "EPW", "time-stamped" or "plain".
  [[nodiscard]] const char* format() const;
  [[nodiscard]] const Sheet& sheet() const { return sheet_; }
  [[nodiscard]] const SheetTimes& times() const { return times_; }
  /// The usual distance of two rows.
  [[nodiscard]] double step() const { return step_; }
  /// The last argument. A weather file of a whole year is closed with its first row.
  [[nodiscard]] double end() const;
  /// The rows that come after a pause of more than one and a half steps, in a table with time stamps.
  [[nodiscard]] std::vector<std::size_t> gaps() const;

  /// All but those of the times.
  [[nodiscard]] std::vector<std::size_t> value_columns() const;
  /// The air temperature of a weather file, or the only column of values. Columns count from 0 here.
  [[nodiscard]] std::optional<std::size_t> default_column() const;
  /// From a heading or a number from 1; the default one if `name` is empty. Throws InputError that lists the columns.
  [[nodiscard]] std::size_t column_for(const std::string& name) const;
  /// NaN where a value is missing. Throws InputError for any other text.
  [[nodiscard]] std::vector<double> values_in(std::size_t column) const;
  /// Gaps and missing values are bridged, with a warning.
  [[nodiscard]] Series series(std::size_t column) const;

private:
  [[nodiscard]] std::string columns_text() const;

  std::string name_;
  Sheet sheet_;
  SheetTimes times_;
  double step_ = 0;
};

/// The parts of FILE or FILE:COLUMN. Either may hold colons itself.
[[nodiscard]] std::pair<std::string, std::string> split_column(const std::string& file_and_column);
[[nodiscard]] Series read_series(const std::string& file_and_column);

} // namespace parareal
