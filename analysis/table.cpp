#include "table.hpp"

#include "io/markup.hpp"

#include <fmt/format.h>

namespace parareal {
namespace {

/// A format that ends in % shows a share as a percentage.
std::string cell(const Json& row, const Column& column) {
  const Json value = row.value(column.key, Json());
  if (value.is_number_float()) {
    const double number = value.get<double>() * (column.number_format.ends_with('%') ? 100 : 1);
    return fmt::format(fmt::runtime(column.number_format), number);
  }
  if (value.is_boolean()) {
    return value ? "yes" : "no";
  }
  return value.is_string() ? value.get<std::string>() : value.is_null() ? "-" : value.dump();
}

bool is_text(const Table& table, const Column& column) {
  return !table.rows.empty() && table.rows[0].value(column.key, Json()).is_string();
}

} // namespace

std::string csv_of(const Json& rows) {
  std::vector<std::string> keys;
  for (const Json& row : rows) {
    for (const auto& field : row.items()) {
      if (!field.value().is_structured() && std::ranges::count(keys, field.key()) == 0) {
        keys.push_back(field.key());
      }
    }
  }
  std::vector<std::string> cells(keys.size());
  std::ranges::transform(keys, cells.begin(), csv_text);
  std::string csv = fmt::format("{}\n", fmt::join(cells, ","));
  for (const Json& row : rows) {
    std::ranges::transform(keys, cells.begin(), [&](const std::string& key) {
      const Json value = row.value(key, Json());
      return value.is_string()                          ? csv_text(value.get<std::string>())
             : value.is_primitive() && !value.is_null() ? value.dump()
                                                        : "";
    });
    csv += fmt::format("{}\n", fmt::join(cells, ","));
  }
  return csv;
}

std::string text_of(const Table& table) {
  std::vector<std::string> lines(table.rows.size() + 1);
  for (const Column& column : table.columns) {
    std::vector<std::string> cells{column.heading};
    for (const Json& row : table.rows) {
      cells.push_back(cell(row, column));
    }
    const std::size_t width = std::ranges::max(cells, {}, &std::string::size).size();
    for (std::size_t i = 0; i < lines.size(); ++i) {
      lines[i] +=
          is_text(table, column) ? fmt::format("  {:<{}}", cells[i], width) : fmt::format("  {:>{}}", cells[i], width);
    }
  }
  return fmt::format("{}\n{}\n{}{}", table.title, fmt::join(lines, "\n"), table.note, table.note.empty() ? "" : "\n");
}

std::string labelled(std::string_view label, std::string_view text) { return fmt::format("{:<12}{}\n", label, text); }

std::string fields_text(const Json& object) {
  std::string text;
  for (const auto& field : object.items()) {
    if (field.value().is_primitive() && field.key() != "format" && field.key() != "command") {
      text += fmt::format("{:<26}{}\n", field.key(), cell(object, {field.key(), "", "{:.6g}"}));
    }
  }
  return text;
}

std::string html_of(const Table& table) {
  const auto element = [&](const char* tag, const Column& column, const std::string& text) {
    return fmt::format("<{0}{1}>{2}</{0}>", tag, is_text(table, column) ? "" : " class=\"number\"", xml_text(text));
  };
  std::string html = fmt::format("<h2>{}</h2>\n<div class=\"scroll\"><table>\n<tr>", xml_text(table.title));
  for (const Column& column : table.columns) {
    html += element("th", column, column.heading);
  }
  for (const Json& row : table.rows) {
    html += "</tr>\n<tr>";
    for (const Column& column : table.columns) {
      html += element("td", column, cell(row, column));
    }
  }
  return html + fmt::format("</tr>\n</table></div>\n<p class=\"note\">{}</p>\n", xml_text(table.note));
}

} // namespace parareal
