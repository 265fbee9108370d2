// Reads this process's environment variables.
#pragma once

#include <algorithm>
#include <cstdlib>
#include <optional>
#include <string>
#include <unistd.h>
#include <vector>

namespace parareal {

/// Returns the value of an environment variable, or nothing if it is not set.
[[nodiscard]] inline std::optional<std::string> variable(const std::string& name) {
  const char* value = std::getenv(name.c_str());
  return value == nullptr ? std::nullopt : std::optional<std::string>(value);
}

/// Returns the whole number in an environment variable. It is 0 if the variable is not set, is negative or is no
/// number.
[[nodiscard]] inline std::size_t count_in_variable(const std::string& name) {
  return static_cast<std::size_t>(std::max(std::strtol(variable(name).value_or("").c_str(), nullptr, 10), 0L));
}

/// Returns the names of the environment variables that begin with one of the prefixes.
[[nodiscard]] inline std::vector<std::string> variables_like(std::initializer_list<std::string_view> prefixes) {
  std::vector<std::string> names;
  for (char** entry = environ; *entry != nullptr; ++entry) {
    const std::string_view text = *entry;
    if (std::ranges::any_of(prefixes, [&](std::string_view prefix) { return text.starts_with(prefix); })) {
      names.emplace_back(text.substr(0, text.find('=')));
    }
  }
  return names;
}

} // namespace parareal
