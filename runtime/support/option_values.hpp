// The library's options as named bytes, for another process.
#pragma once

#include "runtime/support/archive.hpp"

namespace parareal {

using OptionValues = std::map<std::string, std::string>;

[[nodiscard]] inline OptionValues values_of(Options options) {
  OptionValues values;
  detail::each_option(options,
                      [&](const char* name, const auto& value, detail::Ranks) { values[name] = encode(value); });
  return values;
}

/// Leaves the options that `values` does not name as they are.
inline void replace_options(Options& options, const OptionValues& values) {
  detail::each_option(options, [&]<class T>(const char* name, T& value, detail::Ranks) {
    if (const auto given = values.find(name); given != values.end()) {
      decode(given->second, value = T{});
    }
  });
}

} // namespace parareal
