// Keeps users' text as text in the files and commands that the project writes.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace parareal {

/// For XML and HTML, in content or in an attribute.
[[nodiscard]] std::string xml_text(std::string_view text);
/// Quoted where needed. A spreadsheet will not take it for a formula.
[[nodiscard]] std::string csv_text(std::string_view text);
/// As it would be typed in a POSIX shell.
[[nodiscard]] std::string command_line(const std::vector<std::string>& words);

} // namespace parareal
