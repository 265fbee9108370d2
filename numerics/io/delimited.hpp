// Splits CSV and similar text, as spreadsheets and data loggers save it, into lines and fields.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace parareal {

/// Splits text into lines, each ended by LF, CRLF or CR. The lines are views into `text`, without their line ends.
[[nodiscard]] std::vector<std::string_view> lines_of(std::string_view text);
/// Guesses the character that separates the fields of a table's lines: a tab, semicolon, vertical bar or comma, or a
/// space, which stands for any run of blanks. `time_format` is the user's format of the rows' times, or is empty.
[[nodiscard]] char delimiter_of(const std::vector<std::string_view>& lines, std::string_view time_format);
/// Returns the field at which a row's time stamp begins, or nothing if there is none. It has the user's `format` and
/// leaves fields for values, or has any usual form if `format` is empty.
[[nodiscard]] std::optional<std::size_t> time_column(std::span<const std::string_view> fields, std::string_view format);
/// Splits a line into fields at the delimiter, where a space stands for any run of blanks. The fields are views into
/// `line`, trimmed and without their enclosing quotes. Empty fields at the end are dropped.
[[nodiscard]] std::vector<std::string_view> fields_of(std::string_view line, char delimiter);
/// Returns a CSV field as UTF-8 text, with doubled quotes made single. A field that is not UTF-8 is read as Latin-1.
[[nodiscard]] std::string field_text(std::string_view field);
/// Reduces a heading to its lower-case letters and digits, without any unit in brackets or after a comma.
[[nodiscard]] std::string bare_name(std::string_view heading);
/// Parses a field as a finite number with a decimal point or a decimal comma. Returns nothing if it is not one.
[[nodiscard]] std::optional<double> field_number(std::string_view field);

} // namespace parareal
