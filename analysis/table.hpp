// Typed rows as text for a terminal, as HTML, and as CSV.
#pragma once

#include "system/json.hpp"

namespace parareal {

struct Table {
  struct Column {
    std::string heading;
    std::string number_format; ///< one that ends in % shows a share as a percentage
    std::vector<Cell> cells;
  };
  std::string name; ///< for files
  std::string title;
  std::vector<Column> columns;
  std::string csv; ///< every plain field of the rows, not only those shown
  std::string note;
};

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

template <class Row> struct ColumnOf {
  /// `get` is a member of Row, or a function of one.
  template <class Get>
  ColumnOf(std::string title, Get get, std::string format = "{:.4g}")
      : heading(std::move(title)), number_format(std::move(format)),
        cell([get](const Row& row) { return cell_of(std::invoke(get, row)); }) {}

  std::string heading;
  std::string number_format;
  std::function<Cell(const Row&)> cell;
};

/// Every plain field of the rows, at full precision, under its name in JSON.
[[nodiscard]] std::string csv_of(const std::vector<Described>& rows);
template <class Row> [[nodiscard]] std::string csv_of(const std::vector<Row>& rows) {
  return csv_of(std::vector<Described>(rows.begin(), rows.end()));
}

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

[[nodiscard]] std::string text_of(const Table& table);
[[nodiscard]] std::string html_of(const Table& table);

[[nodiscard]] std::string field_line(std::string_view name, std::string_view text);
/// A value's plain fields, each on such a line.
[[nodiscard]] std::string fields_text(const Described& value);

/// One line of a summary: a short label, then the text.
[[nodiscard]] std::string labelled(std::string_view label, std::string_view text);

} // namespace parareal
