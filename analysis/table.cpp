#include "analysis/table.hpp"

#include "numerics/io/markup.hpp"

#include <algorithm>
#include <fmt/format.h>
#include <fmt/ranges.h>

namespace parareal {
namespace {

/// Returns a cell as a reader sees it. A truth value becomes "yes" or "no", and an empty cell becomes "-".
std::string shown(const Cell& cell, const std::string& number_format) {
  if (const auto* number = std::get_if<double>(&cell)) {
    return fmt::format(fmt::runtime(number_format), *number * (number_format.ends_with('%') ? 100 : 1));
  }
  if (const auto* truth = std::get_if<bool>(&cell)) {
    return *truth ? "yes" : "no";
  }
  if (const auto* count = std::get_if<std::int64_t>(&cell)) {
    return std::to_string(*count);
  }
  return std::holds_alternative<std::string>(cell) ? std::get<std::string>(cell) : "-";
}

/// Returns a cell as a field of a CSV file, with numbers at full precision.
std::string in_csv(const Cell& cell) {
  return std::visit(
      []<class T>(const T& value) -> std::string {
        if constexpr (std::same_as<T, std::string>) {
          return csv_text(value);
        } else if constexpr (std::same_as<T, std::monostate>) {
          return "";
        } else {
          return json_line(value);
        }
      },
      cell);
}

/// Whether the column holds text, judged by its first cell. Text is aligned to the left, and all else to the right.
bool is_text(const Table::Column& column) {
  return !column.cells.empty() && std::holds_alternative<std::string>(column.cells[0]);
}

} // namespace

std::string csv_of(const std::vector<Described>& rows) {
  std::vector<std::string> keys;
  std::vector<std::map<std::string, std::string>> lines(1); // The first line holds the headings.
  for (const Described& row : rows) {
    lines.emplace_back();
    for (const auto& [key, cell] : plain_fields(row)) {
      if (lines.front().emplace(key, csv_text(key)).second) {
        keys.push_back(key);
      }
      lines.back()[key] = in_csv(cell);
    }
  }
  std::string csv;
  std::vector<std::string> cells(keys.size());
  for (auto& line : lines) {
    std::ranges::transform(keys, cells.begin(), [&](const std::string& key) { return line[key]; });
    csv += fmt::format("{}\n", fmt::join(cells, ","));
  }
  return csv;
}

std::string text_of(const Table& table) {
  std::vector<std::string> lines(table.columns.at(0).cells.size() + 1);
  for (const Table::Column& column : table.columns) {
    std::vector<std::string> cells{column.heading};
    for (const Cell& cell : column.cells) {
      cells.push_back(shown(cell, column.number_format));
    }
    const std::size_t width = std::ranges::max(cells, {}, &std::string::size).size();
    for (std::size_t i = 0; i < lines.size(); ++i) {
      lines[i] += is_text(column) ? fmt::format("  {:<{}}", cells[i], width) : fmt::format("  {:>{}}", cells[i], width);
    }
  }
  return fmt::format("{}\n{}\n{}{}", table.title, fmt::join(lines, "\n"), table.note, table.note.empty() ? "" : "\n");
}

std::string labelled(std::string_view label, std::string_view text) { return fmt::format("{:<12}{}\n", label, text); }

std::string field_line(std::string_view name, std::string_view text) { return fmt::format("{:<26}{}\n", name, text); }

std::string fields_text(const Described& value) {
  std::string text;
  for (const auto& [key, cell] : plain_fields(value)) {
    text += field_line(key, shown(cell, "{:.6g}"));
  }
  return text;
}

std::string text_of(const std::vector<Table>& tables) {
  std::string text;
  std::ranges::for_each(tables, [&](const Table& table) { text += text_of(table) + '\n'; });
  return text;
}

std::string html_of(const Table& table) {
  const auto element = [&](const char* tag, const Table::Column& column, const std::string& text) {
    return fmt::format("<{0}{1}>{2}</{0}>", tag, is_text(column) ? "" : " class=\"number\"", xml_text(text));
  };
  std::string html = fmt::format("<h2>{}</h2>\n<div class=\"scroll\"><table>\n<tr>", xml_text(table.title));
  for (const Table::Column& column : table.columns) {
    html += element("th", column, column.heading);
  }
  for (std::size_t row = 0; row < table.columns.at(0).cells.size(); ++row) {
    html += "</tr>\n<tr>";
    for (const Table::Column& column : table.columns) {
      html += element("td", column, shown(column.cells[row], column.number_format));
    }
  }
  return html + fmt::format("</tr>\n</table></div>\n<p class=\"note\">{}</p>\n", xml_text(table.note));
}

} // namespace parareal
