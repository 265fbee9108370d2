#pragma once

#include <locale>
#include <sstream>
#include <string>

namespace parareal {

/// Joins its arguments as a stream prints them. The library that users link has no formatting dependency.
template <class... Parts> [[nodiscard]] std::string concat(const Parts&... parts) {
  std::ostringstream out;
  out.imbue(std::locale::classic());
  (out << ... << parts);
  return out.str();
}

} // namespace parareal
