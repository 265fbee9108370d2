// Escapes users' text for the XML, HTML, CSV and shell commands that the project writes, so that it stays plain text.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace parareal {

/// Escapes text for XML or HTML, for use as content or inside an attribute in double quotes.
[[nodiscard]] std::string xml_text(std::string_view text);
/// Returns text as one CSV field, quoted where needed. If a spreadsheet could take it for a formula, an apostrophe is
/// put in front.
[[nodiscard]] std::string csv_text(std::string_view text);
/// Joins the words into a command as it would be typed in a POSIX shell, and quotes those that need it.
[[nodiscard]] std::string command_line(const std::vector<std::string>& words);

} // namespace parareal
