#include "numerics/io/words.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <cstdlib>
#include <utility>

namespace parareal {
namespace {

char lower(char c) { return c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c; }

/// Drops a number's leading plus sign, which std::from_chars does not accept.
std::string_view without_plus(std::string_view word) {
  return word.size() > 1 && word[0] == '+' && word[1] != '-' ? word.substr(1) : word;
}

/// Appends the UTF-8 encoding of a Unicode code point to `out`.
void append_utf8(std::string& out, std::uint32_t code) {
  const unsigned tail = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  out += static_cast<char>(tail == 0 ? code : (0xff80U >> tail) | (code >> (6 * tail)));
  for (unsigned left = tail; left > 0; --left) {
    out += static_cast<char>(0x80U | ((code >> (6 * (left - 1))) & 0x3fU));
  }
}

/// Converts UTF-16 text in the given byte order to UTF-8.
std::string from_utf16(std::string_view bytes, bool big_endian) {
  const auto unit = [&](std::size_t at) -> std::uint32_t {
    return 256U * static_cast<unsigned char>(bytes[big_endian ? at : at + 1]) +
           static_cast<unsigned char>(bytes[big_endian ? at + 1 : at]);
  };
  std::string out;
  for (std::size_t at = 0; at + 1 < bytes.size(); at += 2) {
    std::uint32_t code = unit(at);
    if (code >= 0xd800 && code < 0xdc00 && at + 3 < bytes.size()) {
      at += 2;
      code = 0x10000 + ((code - 0xd800) << 10U) + (unit(at) & 0x3ffU);
    }
    append_utf8(out, code);
  }
  return out;
}

} // namespace

std::size_t wide_blank_at(std::string_view text, std::size_t at) {
  const std::string_view next = text.substr(at, 3);
  if (next.starts_with('\xa0')) { // This is Latin-1's no-break space, unless it continues a UTF-8 character.
    const std::size_t before = text.find_last_not_of('\xa0', at);
    return before == std::string_view::npos || static_cast<unsigned char>(text[before]) < 0x80 ? 1 : 0;
  }
  const bool sized = next >= "\u2000" && next <= "\u200b" && next.size() == 3;
  return next.starts_with("\u00a0") ? 2
         : sized || next == "\u202f" || next == "\u205f" || next == "\u2060" || next == "\u3000" || next == "\ufeff"
             ? 3
             : 0;
}

std::string lowered(std::string_view text) {
  std::string result(text);
  std::ranges::transform(result, result.begin(), lower);
  return result;
}

bool same_word(std::string_view a, std::string_view b) { return std::ranges::equal(a, b, {}, lower, lower); }

std::string_view trimmed(std::string_view text) {
  std::size_t begin = 0;
  while (begin < text.size() && blank_at(text, begin) > 0) {
    begin += blank_at(text, begin);
  }
  std::size_t end = text.size();
  for (std::size_t size = 1; size <= std::min<std::size_t>(3, end - begin); ++size) {
    if (blank_at(text, end - size) == size) {
      end -= std::exchange(size, 0);
    }
  }
  return text.substr(begin, end - begin);
}

std::vector<std::string> split(std::string_view text, char separator) {
  std::vector<std::string> parts;
  for (std::size_t begin = 0; begin <= text.size();) {
    const std::size_t end = std::min(text.find(separator, begin), text.size());
    parts.emplace_back(trimmed(text.substr(begin, end - begin)));
    begin = end + 1;
  }
  return parts;
}

std::string shown(std::string_view text) {
  constexpr std::size_t longest = 60;
  std::string result(text.substr(0, longest));
  std::ranges::replace_if(
      result, [](char c) { return static_cast<unsigned char>(c) < ' '; }, '?');
  return "'" + result + (text.size() > longest ? "...'" : "'");
}

std::optional<double> to_real(std::string_view word) {
  word = without_plus(word);
  double value = 0;
  const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), value);
  const auto used = static_cast<std::size_t>(end - word.data());
  if (used > 0 && used < word.size() && lower(word[used]) == 'd') {
    std::string plain(word);
    plain[used] = 'e';
    return to_real(plain);
  }
  if (constexpr std::string_view minus = "\u2212"; used < word.size() && word.find(minus) != std::string_view::npos) {
    return word.size() > 100 ? std::nullopt : to_real(std::string(word).replace(word.find(minus), minus.size(), "-"));
  }
  if (used == word.size() && error == std::errc::result_out_of_range) {
    value = std::strtod(std::string(word).c_str(), nullptr); // An underflow gives zero. An overflow is refused below.
  } else if (used != word.size() || error != std::errc{}) {
    return std::nullopt;
  }
  return std::isfinite(value) ? std::optional(value) : std::nullopt;
}

std::optional<double> to_stored_real(std::string_view word) {
  const std::optional<double> value = to_real(word);
  const std::size_t sign = word.find_last_of("+-");
  if (value || sign == std::string_view::npos || sign + 4 != word.size() || word.find('.') > sign) {
    return value;
  }
  return to_real(std::string(word).insert(sign, "e"));
}

std::optional<std::int64_t> to_integer(std::string_view word) {
  word = without_plus(word);
  std::int64_t value = 0;
  const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), value);
  return error == std::errc{} && end == word.data() + word.size() ? std::optional(value) : std::nullopt;
}

std::string why_not_real(std::string_view word) {
  std::string pointed = lowered(word);
  std::ranges::replace(pointed, ',', '.');
  if (to_real(pointed)) {
    return shown(word) + " has a decimal comma; write a point";
  }
  const bool special = pointed.find("nan") <= 1 || pointed.find("inf") <= 1;
  return shown(word) + (special ? " is NaN or infinite" : " is not a finite number");
}

std::string decoded(std::string bytes) {
  const bool unmarked = bytes.size() >= 4 && bytes.size() % 2 == 0;
  const auto ascii_pairs = [&](std::size_t zero) {
    return unmarked && bytes[zero] == 0 && bytes[zero + 2] == 0 && bytes[1 - zero] != 0 && bytes[3 - zero] != 0;
  };
  if (bytes.starts_with("\xff\xfe") || ascii_pairs(1)) {
    bytes = from_utf16(bytes, false);
  } else if (bytes.starts_with("\xfe\xff") || ascii_pairs(0)) {
    bytes = from_utf16(bytes, true);
  }
  if (bytes.starts_with("\xef\xbb\xbf")) {
    bytes.erase(0, 3);
  }
  return bytes;
}

} // namespace parareal
