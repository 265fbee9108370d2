// What can be learnt from, and mended in, a platform's XML without SimGrid.
#pragma once

#include "numerics/io/source.hpp"

#include <functional>
#include <map>
#include <vector>

namespace parareal {

struct PlatformXml {
  std::string refusal; ///< why SimGrid cannot load it, if its version is too old
  std::size_t hosts = 0;
  std::size_t cores = 0;
  std::map<std::string, std::string> config; ///< under the names that SimGrid has for them
  std::vector<std::string> profiles;         ///< the side files; `text` calls them profile-0, profile-1, …
  std::vector<std::string> warnings;
  std::string text; ///< as UTF-8, with the header that SimGrid insists on, and with each element on its old line
};

/// Whether the SimGrid in use has an option of this name.
using HasOption = std::function<bool(const std::string&)>;

/// Throws InputError with the file, the line and the cause. Without `has_option`, options keep their names.
[[nodiscard]] PlatformXml parse_platform(const LoadedFile& file, const HasOption& has_option = {});

} // namespace parareal
