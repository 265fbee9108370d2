// Turns rows of results into tables, and shows them as text for a terminal, as HTML and as CSV.
#pragma once

#include "system/json.hpp"

namespace parareal {

/// A table of results that is ready to be shown in a terminal or a report. `make_table` builds one.
struct Table {
  /// One column of a table, with its heading and its values.
  struct Column {
    std::string heading;
    /// The fmt format for real numbers, such as "{:.4g}". One that ends in % shows a share as a percentage.
    std::string number_format;
    std::vector<Cell> cells; ///< One value for each row.
  };
  std::string name;            ///< A short name, which becomes part of the name of the table's CSV file.
  std::string title;           ///< The heading above the table.
  std::vector<Column> columns; ///< The columns from left to right. There must be at least one.
  std::string csv;  ///< The rows as CSV, with every field that is no array or object, and not only those shown.
  std::string note; ///< A remark below the table, or an empty string.
};

/// Converts a value to a table's cell. A schedule becomes its name, and an empty optional becomes an empty cell.
template <class T> [[nodiscard]] Cell cell_of(const T& value) {
  if constexpr (requires { value.has_value(); }) {
    return value ? cell_of(*value) : Cell();
  } else if constexpr (std::same_as<T, Schedule>) {
    return std::string(name_of(value));
  } else if constexpr (std::integral<T> && !std::same_as<T, bool>) {
    return static_cast<std::int64_t>(value);
  } else {
    return value;
  }
}

/// Tells `make_table` how to make one column from rows of the type `Row`.
template <class Row> struct ColumnOf {
  /// `get` gives a row's value in this column. It is a pointer to a member of `Row`, or a function that takes a row.
  template <class Get>
  ColumnOf(std::string title, Get get, std::string format = "{:.4g}")
      : heading(std::move(title)), number_format(std::move(format)),
        cell([get](const Row& row) { return cell_of(std::invoke(get, row)); }) {}

  std::string heading;
  std::string number_format; ///< The fmt format for real numbers. One that ends in % shows a share as a percentage.
  std::function<Cell(const Row&)> cell; ///< It returns a row's value in this column.
};

/// Returns the rows as CSV at full precision. There is a column for each JSON field that is no array or object, and its
/// heading is the field's name.
[[nodiscard]] std::string csv_of(const std::vector<Described>& rows);
/// Returns rows of any type that has a `describe` function as CSV, with a column for each JSON field that is no array
/// or object.
template <class Row> [[nodiscard]] std::string csv_of(const std::vector<Row>& rows) {
  return csv_of(std::vector<Described>(rows.begin(), rows.end()));
}

/// Builds a table that shows these `columns` of the `rows`. `name` goes into the name of its CSV file, `title` is shown
/// above it, and `note` below it. `Row` must have a `describe` function, which gives the fields for the CSV.
template <class Row>
[[nodiscard]] Table make_table(std::string name, std::string title, const std::vector<Row>& rows,
                               const std::vector<ColumnOf<Row>>& columns, std::string note = "") {
  Table table{std::move(name), std::move(title), {}, csv_of(rows), std::move(note)};
  for (const ColumnOf<Row>& column : columns) {
    table.columns.push_back({column.heading, column.number_format, {}});
    for (const Row& row : rows) {
      table.columns.back().cells.push_back(column.cell(row));
    }
  }
  return table;
}

/// Returns the table as text with aligned columns, for the terminal.
[[nodiscard]] std::string text_of(const Table& table);
/// Returns several tables as text, with a blank line after each.
[[nodiscard]] std::string text_of(const std::vector<Table>& tables);
/// Returns the table as a piece of HTML, with its title and its note.
[[nodiscard]] std::string html_of(const Table& table);

/// Returns one line for the terminal, with a field's name padded to 26 columns and then its value as `text`.
[[nodiscard]] std::string field_line(std::string_view name, std::string_view text);
/// Returns one line for the terminal, with the name and the value, for each JSON field that is no array or object.
[[nodiscard]] std::string fields_text(const Described& value);

/// Returns one line of a command's summary, with a short label padded to 12 columns and then the text.
[[nodiscard]] std::string labelled(std::string_view label, std::string_view text);

} // namespace parareal
