#pragma once

#include <nlohmann/json.hpp>

namespace parareal {

using Json = nlohmann::ordered_json;

/// Valid JSON even if a name in it is not UTF-8. Short values and lists of numbers stay on one line.
[[nodiscard]] std::string json_text(const Json& value);

/// Reads a stored object, and refuses one of a later `format` than `newest_format`. `what` names its kind.
[[nodiscard]] Json read_json(const std::string& path, const char* what, int newest_format);

} // namespace parareal
