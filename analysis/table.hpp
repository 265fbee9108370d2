// Rows of JSON objects as CSV, as text for a terminal, and as HTML.
#pragma once

#include "job/json.hpp"

namespace parareal {

struct Column {
  std::string key;
  std::string heading;
  std::string number_format = "{:.4g}";
};

struct Table {
  std::string name; ///< for files
  std::string title;
  std::vector<Column> columns;
  Json rows;
  std::string note{};
};

/// Every field of the rows, at full precision, under its key.
[[nodiscard]] std::string csv_of(const Json& rows);
[[nodiscard]] std::string text_of(const Table& table);
[[nodiscard]] std::string html_of(const Table& table);

/// An object's plain fields, one on each line.
[[nodiscard]] std::string fields_text(const Json& object);

/// One line of a summary: a short label, then the text.
[[nodiscard]] std::string labelled(std::string_view label, std::string_view text);

} // namespace parareal
