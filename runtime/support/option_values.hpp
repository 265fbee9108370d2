// Converts the library's options to named bytes and back, to pass them to another process or to compare them.
#pragma once

#include "runtime/support/archive.hpp"

namespace parareal {

/// Maps an option's name, as `detail::each_option` gives it, to the bytes of its encoded value.
using OptionValues = std::map<std::string, std::string>;

/// Encodes every option that can be passed to another process. Callbacks and most checkpoint settings are left out.
[[nodiscard]] inline OptionValues values_of(Options options) {
  OptionValues values;
  detail::each_option(options,
                      [&](const char* name, const auto& value, detail::Ranks) { values[name] = encode(value); });
  return values;
}

/// Sets each option that `values` names, and leaves the other options as they are.
inline void replace_options(Options& options, const OptionValues& values) {
  detail::each_option(options, [&]<class T>(const char* name, T& value, detail::Ranks) {
    if (const auto given = values.find(name); given != values.end()) {
      decode(given->second, value = T{});
    }
  });
}

} // namespace parareal
