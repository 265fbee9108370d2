#pragma once

#include "numerics/io/source.hpp"

#include <vector>

namespace parareal {

struct Setting {
  std::string name; ///< in lower case, with dashes
  std::string value;
  std::string origin; ///< file:line
};

/// Lines of `name = value`. Section headings only group lines; `#` and `;` start comments; values may be quoted.
[[nodiscard]] std::vector<Setting> parse_config(const Source& file);

} // namespace parareal
