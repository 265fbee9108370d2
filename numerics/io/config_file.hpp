// Reads configuration files, which give options as lines of `name = value`.
#pragma once

#include "numerics/io/source.hpp"

#include <vector>

namespace parareal {

/// One `name = value` line of a configuration file.
struct Setting {
  std::string name;   ///< The option's name, in lower case and with underscores turned into dashes.
  std::string value;  ///< The option's value, without enclosing quotes or a trailing comment.
  std::string origin; ///< Where the setting was written, as "FILE:LINE", for error messages.
};

/// Returns the settings of a configuration file, in the order of its `name = value` lines. Section headings in square
/// brackets are ignored, `#` and `;` start comments, and values may be quoted. Throws InputError, with the line number,
/// for a malformed line.
[[nodiscard]] std::vector<Setting> parse_config(const LoadedFile& file);

} // namespace parareal
