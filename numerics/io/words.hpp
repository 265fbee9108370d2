// Words and numbers in users' text, read the same way in every file and option.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace parareal {

[[nodiscard]] constexpr bool is_blank(char c) { return c == ' ' || (c >= '\t' && c <= '\r'); }
/// The bytes of the blank that begins at `at`, or 0. The no-break and other Unicode spaces count, in Latin-1 too.
[[nodiscard]] std::size_t wide_blank_at(std::string_view text, std::size_t at);
[[nodiscard]] inline std::size_t blank_at(std::string_view text, std::size_t at) {
  return static_cast<unsigned char>(text[at]) >= 0x80 ? wide_blank_at(text, at) : is_blank(text[at]) ? 1 : 0;
}
[[nodiscard]] std::string lowered(std::string_view text);
/// Equal but for letter case.
[[nodiscard]] bool same_word(std::string_view a, std::string_view b);
[[nodiscard]] std::string_view trimmed(std::string_view text);
/// The trimmed parts between separators.
[[nodiscard]] std::vector<std::string> split(std::string_view text, char separator);
/// In quotes for a message: shortened, with control characters replaced.
[[nodiscard]] std::string shown(std::string_view text);

/// A finite number that fills the word. A Fortran D exponent and the typeset minus sign are accepted.
[[nodiscard]] std::optional<double> to_real(std::string_view word);
[[nodiscard]] std::optional<std::int64_t> to_integer(std::string_view word);
/// Why `to_real` refused the word.
[[nodiscard]] std::string why_not_real(std::string_view word);

/// A text file's bytes as UTF-8: drops a byte-order mark and converts UTF-16. Anything else is left as it is.
[[nodiscard]] std::string decoded(std::string bytes);

} // namespace parareal
