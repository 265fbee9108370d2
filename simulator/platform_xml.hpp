// Checks and mends a platform's XML, as far as that is possible without loading it in SimGrid.
#pragma once

#include "numerics/io/source.hpp"
#include "simulator/message_curve.hpp"

#include <functional>
#include <map>
#include <vector>

namespace parareal {

/// What was found in a platform file, and its mended text.
struct PlatformXml {
  /// Why SimGrid cannot load the file, if its version is old or unknown. Otherwise it is empty.
  std::string refusal;
  std::size_t hosts = 0;
  std::size_t cores = 0; ///< The number of cores of all hosts together.
  /// The options in the file's <config>, under the names that the installed SimGrid has for them.
  std::map<std::string, std::string> config;
  /// The paths of the other files that the platform refers to, such as a host's changes of state over time. In `text`,
  /// they are renamed to profile-0, profile-1 and so on.
  std::vector<std::string> profiles;
  std::vector<std::string> warnings;
  /// The mended XML. It is UTF-8, has the header that SimGrid insists on, and keeps each element on its original line,
  /// so that SimGrid's line numbers fit the user's file.
  std::string text;
  MessageCurves curves; ///< The measured times of messages, if the file has any.
};

/// A function that tells whether the installed SimGrid has an option of this name.
using HasOption = std::function<bool(const std::string&)>;

/// Checks and mends a platform file. Throws InputError with the file, the line and the cause. With `has_option`,
/// options are renamed to what the installed SimGrid calls them, and without it they keep their names.
[[nodiscard]] PlatformXml parse_platform(const LoadedFile& file, const HasOption& has_option = {});

} // namespace parareal
