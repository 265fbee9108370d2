// Finds the rows of data in a CSV or similar text file, among its title lines, headings and footers.
#pragma once

#include "numerics/io/source.hpp"

#include <algorithm>
#include <optional>
#include <span>
#include <vector>

namespace parareal {

/// The fields of one line of a CSV or similar file, as views into the file's text.
using Fields = std::vector<std::string_view>;

/// The rows of data in a CSV or similar text file, as a grid of text cells. The delimiter, the headings and the decimal
/// mark are detected, and title lines and footers are left out. Rows and columns are counted from 0.
class Sheet {
public:
  /// Finds the rows of data in the file, which must outlive the sheet. Throws InputError if the rows are malformed, or
  /// if there are none. In that case the message says that the file is not `expected`, a phrase such as "a table".
  /// If `time_format` is not empty, the rows of data are the lines that have a time in this format.
  Sheet(const LoadedFile& file, const std::string& expected, std::string_view time_format);

  /// Returns the number of rows of data, not counting titles, headings and footers.
  [[nodiscard]] std::size_t rows() const { return rows_.size(); }
  /// Returns the number of fields in the widest row of data.
  [[nodiscard]] std::size_t columns() const { return columns_; }
  /// Returns the text of a cell, trimmed and without its quotes. It is empty if the row has no such column.
  [[nodiscard]] std::string_view cell(std::size_t row, std::size_t column) const {
    return column < rows_[row].fields.size() ? rows_[row].fields[column] : "";
  }
  /// Returns the cells of a row, without the empty ones at its end.
  [[nodiscard]] std::span<const std::string_view> cells(std::size_t row) const { return rows_[row].fields; }
  /// Returns whether `test` holds for the cells of every row.
  template <class Test> bool all_rows(Test test) const { return std::ranges::all_of(rows_, test, &Line::fields); }
  /// Returns the number in a cell, written with a decimal point or comma, or nothing if the cell holds no number.
  /// Throws InputError if a comma or point in it may be a separator of thousands.
  [[nodiscard]] std::optional<double> number(std::size_t row, std::size_t column) const;
  /// Returns the column by which rows of data are recognised: the first with time stamps if there is one, and otherwise
  /// the first that is not empty.
  [[nodiscard]] std::size_t key_column() const { return key_column_; }
  /// Returns whether the rows have a column of dates or times of day, such as "2024-01-31 12:00".
  [[nodiscard]] bool stamped() const { return stamped_; }

  /// The non-empty lines above the data, such as titles and headings, without any "sep=" line that names the delimiter.
  std::vector<Fields> preamble;
  /// The lines above the data that may name the columns, each as a list of UTF-8 names by column. The most likely line
  /// comes first, and the list is empty if there is none.
  std::vector<std::vector<std::string>> headings;
  /// Returns the most likely name of a column, or an empty string if the file has no headings.
  [[nodiscard]] std::string heading(std::size_t column) const { return headings.empty() ? "" : headings[0][column]; }

  /// Returns the number of the file's line, counted from 1, that holds a row of data.
  [[nodiscard]] std::size_t line_of(std::size_t row) const { return rows_[row].number; }
  /// Returns the prefix "FILE:LINE: " for a message about a row of data.
  [[nodiscard]] std::string place(std::size_t row) const;
  /// Throws InputError with the file's name, the line of the given row of data, and the cause.
  [[noreturn]] void fail(std::size_t row, const std::string& cause) const;
  /// The warnings for the user, such as about lines that looked like data but were not read.
  std::vector<std::string> warnings;

  /// One non-empty line of the file, split into fields.
  struct Line {
    std::size_t number = 0; ///< The line's number in the file, counted from 1.
    Fields fields;          ///< The line's fields, trimmed and without their quotes.
  };

private:
  /// Fills `headings` from the last few of the lines `above` the data. It warns if the line just above the data may be
  /// a mistyped row, or if the rows may have been split at decimal commas.
  void find_headings(std::span<const Line> above);
  /// Handles a line that is not read as data. Comments, titles and footers are skipped silently, but a line that may be
  /// a mistyped row gives a warning. If it lies between rows (`amid_rows`) that have no time stamps, it throws
  /// InputError instead.
  void skip_non_data_line(const Line& line, bool amid_rows);
  /// Scans all cells for evidence of whether commas and points are decimal marks or separators of thousands.
  void find_decimal_mark();

  std::string name_;            ///< The file's name, for messages.
  char delimiter_ = ',';        ///< The character between fields. A space stands for any run of blanks.
  std::vector<Line> rows_;      ///< The lines that hold data.
  std::size_t columns_ = 0;     ///< The number of fields in the widest row.
  std::size_t key_column_ = 0;  ///< The first column with time stamps, or else the first that is not empty.
  bool stamped_ = false;        ///< Whether the rows have a column of dates or times of day.
  bool decimal_commas_ = false; ///< Whether some number has a comma that can only be a decimal mark.
  bool decimal_points_ = false; ///< Whether some number has a point that can only be a decimal mark.
  /// For each column, whether it holds a whole number of three digits. If so, a value such as 1,234 in that column may
  /// well have a separator of thousands.
  std::vector<bool> has_hundreds_;
};

} // namespace parareal
