// Handles words and numbers in users' text, so that they are read the same way in every file and option.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace parareal {

/// Returns whether the character is ASCII white space, which includes tabs and line ends.
[[nodiscard]] constexpr bool is_blank(char c) { return c == ' ' || (c >= '\t' && c <= '\r'); }
/// Returns the length in bytes of the non-ASCII space that begins at offset `at`, or 0 if none does. It knows the
/// no-break space in UTF-8 and Latin-1, and the other Unicode spaces in UTF-8.
[[nodiscard]] std::size_t wide_blank_at(std::string_view text, std::size_t at);
/// Returns the length in bytes of the white-space character, ASCII or Unicode, that begins at offset `at`, or 0 if none
/// does. The offset must lie inside the text.
[[nodiscard]] inline std::size_t blank_at(std::string_view text, std::size_t at) {
  return static_cast<unsigned char>(text[at]) >= 0x80 ? wide_blank_at(text, at) : is_blank(text[at]) ? 1 : 0;
}
/// Returns the text with its ASCII letters in lower case.
[[nodiscard]] std::string lowered(std::string_view text);
/// Returns whether two texts are equal, ignoring the case of ASCII letters.
[[nodiscard]] bool same_word(std::string_view a, std::string_view b);
/// Returns a view of the text without the ASCII or Unicode white space at its ends.
[[nodiscard]] std::string_view trimmed(std::string_view text);
/// Splits the text at each separator, and trims the parts. Empty parts are kept.
[[nodiscard]] std::vector<std::string> split(std::string_view text, char separator);
/// Quotes a user's text for a message. It is put in single quotes and cut to 60 bytes, and its control characters are
/// replaced by question marks.
[[nodiscard]] std::string shown(std::string_view text);

/// Parses the whole word as a finite number, or returns nothing. A Fortran exponent, as in 1.5D3, and the Unicode minus
/// sign are accepted.
[[nodiscard]] std::optional<double> to_real(std::string_view word);
/// Parses a number from a data file. Beyond `to_real`, it takes the form 2.5-100, in which Fortran writes an exponent
/// of three digits.
[[nodiscard]] std::optional<double> to_stored_real(std::string_view word);
/// Parses the whole word as a decimal integer with an optional sign. Returns nothing if it is not one, or is too large.
[[nodiscard]] std::optional<std::int64_t> to_integer(std::string_view word);
/// Explains, for an error message, why to_real() rejected the word: it has a decimal comma, is NaN or infinite, or is
/// not a finite number at all.
[[nodiscard]] std::string why_not_real(std::string_view word);

/// Returns a text file's bytes as UTF-8, by converting UTF-16 and dropping a byte-order mark. Any other content is
/// returned unchanged.
[[nodiscard]] std::string decoded(std::string bytes);

} // namespace parareal
