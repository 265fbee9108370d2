// Small helpers that build the text of errors and warnings.
#pragma once

#include <functional>
#include <locale>
#include <sstream>
#include <string>
#include <vector>

namespace parareal {

/// Joins its arguments into a string, as a stream prints them in the "C" locale. It spares the library that users link
/// a dependency on a formatting library.
template <class... Parts> [[nodiscard]] std::string concat(const Parts&... parts) {
  std::ostringstream out;
  out.imbue(std::locale::classic());
  (out << ... << parts);
  return out.str();
}

/// Joins words as a list of choices, such as "a, b or c".
[[nodiscard]] inline std::string alternatives(const std::vector<std::string>& words) {
  std::string text;
  for (std::size_t i = 0; i < words.size(); ++i) {
    text += (i == 0 ? "" : i + 1 < words.size() ? ", " : " or ") + words[i];
  }
  return text;
}

/// The `name` of each row of a table for which `wanted(row)` is true.
template <class Table, class Wanted>
[[nodiscard]] std::vector<std::string> names_in(const Table& table, Wanted wanted) {
  std::vector<std::string> names;
  for (const auto& row : table) {
    if (std::invoke(wanted, row)) {
      names.emplace_back(row.name);
    }
  }
  return names;
}
/// The `name` of every row of a table.
template <class Table> [[nodiscard]] std::vector<std::string> names_in(const Table& table) {
  return names_in(table, [](const auto&) { return true; });
}

} // namespace parareal
