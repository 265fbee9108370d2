// The rows of data in a delimited text file, without its title lines and footers.
#pragma once

#include "numerics/io/source.hpp"

#include <optional>
#include <span>
#include <vector>

namespace parareal {

using Fields = std::vector<std::string_view>;

class Sheet {
public:
  /// The file must outlive the sheet. Throws InputError if it has no rows of data, and so is not the `expected`.
  Sheet(const Source& file, const std::string& expected);

  [[nodiscard]] std::size_t rows() const { return rows_.size(); }
  [[nodiscard]] std::size_t columns() const { return columns_; }
  /// Trimmed and unquoted; empty past the end of the row.
  [[nodiscard]] std::string_view cell(std::size_t row, std::size_t column) const {
    return column < rows_[row].fields.size() ? rows_[row].fields[column] : "";
  }
  /// The cell's number, with a decimal point or comma. Throws InputError where a comma or point may group thousands.
  [[nodiscard]] std::optional<double> number(std::size_t row, std::size_t column) const;
  /// The first column with time stamps, if there is one; otherwise the first that is in use.
  [[nodiscard]] std::size_t key_column() const { return key_column_; }
  [[nodiscard]] bool stamped() const { return stamped_; }

  /// The first field of the file, after any line that names the separator.
  [[nodiscard]] std::string_view title() const { return title_; }
  /// Each line above the data that may name the columns, as UTF-8. The most likely one comes first.
  std::vector<std::vector<std::string>> headings;
  [[nodiscard]] std::string heading(std::size_t column) const { return headings.empty() ? "" : headings[0][column]; }

  [[nodiscard]] std::size_t line_of(std::size_t row) const { return rows_[row].number; }
  /// "FILE:LINE: "
  [[nodiscard]] std::string place(std::size_t row) const;
  [[noreturn]] void fail(std::size_t row, const std::string& cause) const;
  std::vector<std::string> warnings;

  struct Line {
    std::size_t number = 0;
    Fields fields;
  };

private:
  void find_headings(std::span<const Line> above);
  void pass_over(const Line& line, bool amid_rows);
  void find_decimal_mark();

  std::string name_;
  char delimiter_ = ',';
  std::string_view title_;
  std::vector<Line> rows_;
  std::size_t columns_ = 0;
  std::size_t key_column_ = 0;
  bool stamped_ = false;
  bool decimal_commas_ = false; ///< some number shows that beyond doubt
  bool decimal_points_ = false;
  std::vector<bool> hundreds_; ///< by column: it has whole numbers of three digits
};

} // namespace parareal
