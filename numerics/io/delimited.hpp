// Lines and fields of text as spreadsheets and loggers save it.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace parareal {

/// Ended by LF, CRLF or CR.
[[nodiscard]] std::vector<std::string_view> lines_of(std::string_view text);
/// Tab, semicolon, bar or comma, or a space for any run of blanks.
[[nodiscard]] char delimiter_of(const std::vector<std::string_view>& lines);
/// Trimmed, without their quotes, and without the empty ones at the end.
[[nodiscard]] std::vector<std::string_view> fields_of(std::string_view line, char delimiter);
/// A field as UTF-8, with doubled quotes made single. Text that is not UTF-8 is taken for Latin-1.
[[nodiscard]] std::string field_text(std::string_view field);
/// With a decimal point or a decimal comma.
[[nodiscard]] std::optional<double> field_number(std::string_view field);

} // namespace parareal
