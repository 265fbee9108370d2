#pragma once

#include <functional>
#include <locale>
#include <sstream>
#include <string>
#include <vector>

namespace parareal {

/// Joins its arguments as a stream prints them. The library that users link has no formatting dependency.
template <class... Parts> [[nodiscard]] std::string concat(const Parts&... parts) {
  std::ostringstream out;
  out.imbue(std::locale::classic());
  (out << ... << parts);
  return out.str();
}

/// "a, b or c"
[[nodiscard]] inline std::string alternatives(const std::vector<std::string>& words) {
  std::string text;
  for (std::size_t i = 0; i < words.size(); ++i) {
    text += (i == 0 ? "" : i + 1 < words.size() ? ", " : " or ") + words[i];
  }
  return text;
}

/// The `name` of each row of a table, or of those that are `wanted`.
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
template <class Table> [[nodiscard]] std::vector<std::string> names_in(const Table& table) {
  return names_in(table, [](const auto&) { return true; });
}

} // namespace parareal
