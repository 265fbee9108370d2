// Reads tables of data: weather files, data loggers' files and plain columns. docs/reference/tables.md says what is
// accepted.
#pragma once

#include "numerics/io/series.hpp"
#include "numerics/io/sheet_times.hpp"

namespace parareal {

/// What the user has said about how a table is written.
struct TableHints {
  std::string prefix{}; ///< What the value of an option for this table begins with, such as "air=". Messages show it.
  std::string time_format{}; ///< The format of the times, in the letters of strptime. If it is empty, it is detected.
  /// The numbers that mean "no value". Without a list, standard marks such as −9999 do. An empty list says that every
  /// number is a value.
  std::optional<std::vector<double>> missing{};
};

/// A table of data from a weather file, a data logger's file or plain columns of numbers. Each row has an argument,
/// which is its time or its first number, and each other column can be read as a function of that argument.
class TableFile {
public:
  /// Parses the file, which must outlive the table. Throws InputError, with the line, if it is malformed or has fewer
  /// than two rows. `expected` says in the message what kind of file was wanted.
  explicit TableFile(
      const LoadedFile& file, TableHints hints = {},
      const std::string& expected = "a table, whose rows have a time stamp or a number, and then values");

  /// Returns the kind of table: "EPW" for an EnergyPlus weather file, "time-stamped" or "plain".
  [[nodiscard]] const char* format() const;
  /// Returns the table's cells as text, with its headings and the warnings from reading them.
  [[nodiscard]] const Sheet& sheet() const { return sheet_; }
  /// Returns the argument of each row: its time in seconds since the first row, or else its first number.
  [[nodiscard]] const SheetTimes& times() const { return times_; }
  /// Returns the median spacing of the rows' arguments, which is in seconds if the rows have time stamps.
  [[nodiscard]] double step() const { return step_; }
  /// Returns the last argument that the table covers, which is normally that of its last row. A weather file of a whole
  /// year reaches one step further, where it repeats its first row.
  [[nodiscard]] double end() const;
  /// Returns the rows that come more than one and a half usual steps after the row before them. The list is empty for a
  /// table without time stamps.
  [[nodiscard]] std::vector<std::size_t> gaps() const;

  /// Returns the columns that hold values rather than the rows' times or arguments, counted from 0.
  [[nodiscard]] std::vector<std::size_t> value_columns() const;
  /// Returns the column to read if the user names none, counted from 0: the only column of values, or else the air
  /// temperature of a weather file. Returns nothing if there is no clear choice.
  [[nodiscard]] std::optional<std::size_t> default_column() const;
  /// Returns the column, counted from 0, that the user's `name` selects: a heading, a column number counted from 1, or
  /// the default column if `name` is empty. Unless that is exactly one column of values, it throws InputError with a
  /// list of the columns.
  [[nodiscard]] std::size_t column_for(const std::string& name) const;
  /// Returns a column's value in each row, with NaN where a blank, a word such as "n/a" or a number such as −9999 marks
  /// it as missing. It adds to `warnings` if a number may be a logger's code, and throws InputError for any other text
  /// that is not a number.
  [[nodiscard]] std::vector<double> values_in(std::size_t column, std::vector<std::string>& warnings) const;
  /// Returns a column as a piecewise linear function of the rows' arguments. Gaps and missing values are bridged, with
  /// a warning in the result. Throws InputError if the column has no values, or has text that is not a number.
  [[nodiscard]] Series series(std::size_t column) const;

private:
  /// Names a cell for a message, by its file, line, text and column.
  [[nodiscard]] std::string cell_text(std::size_t row, std::size_t column) const;
  /// Lists the numbers and headings of the columns of values, for an error message.
  [[nodiscard]] std::string columns_text() const;
  /// Returns the start of an option for this table as the user would write it, such as "--missing air=".
  [[nodiscard]] std::string option(const std::string& flag) const { return flag + ' ' + hints_.prefix; }

  TableHints hints_; ///< What the user has said about the table.
  std::string name_; ///< The file's name, for messages.
  Sheet sheet_;      ///< The rows of data, as cells of text.
  SheetTimes times_; ///< The time or other argument of each row.
  double step_ = 0;  ///< The median spacing of the rows' arguments.
};

/// Splits FILE or FILE:COLUMN into the path and the column, which is empty if none is given. Either part may hold
/// colons, so the path is the longest prefix that names an existing file, or else ends at the first colon.
[[nodiscard]] std::pair<std::string, std::string> split_column(const std::string& file_and_column);
/// Reads one column of a table, given as FILE or FILE:COLUMN, as a piecewise linear function. Throws InputError if the
/// file cannot be read, is malformed or has no such column.
[[nodiscard]] Series read_series(const std::string& file_and_column, const TableHints& hints);

} // namespace parareal
