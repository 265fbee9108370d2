#include "numerics/io/markup.hpp"

#include <algorithm>

namespace parareal {
namespace {

/// Returns the text with every character `from` replaced by the string `to`.
std::string replaced(std::string_view text, char from, std::string_view to) {
  std::string out;
  for (const char c : text) {
    out += c == from ? to : std::string_view(&c, 1);
  }
  return out;
}

/// Returns the text as valid UTF-8. A byte that is no part of a UTF-8 character is taken to be one of Latin-1.
std::string as_utf8(std::string_view text) {
  std::string out;
  for (std::size_t at = 0; at < text.size();) {
    const auto byte = [&](std::size_t i) {
      return at + i < text.size() ? static_cast<unsigned char>(text[at + i]) : 0U;
    };
    const unsigned first = byte(0);
    const std::size_t length = first < 0x80 ? 1 : first < 0xe0 ? 2 : first < 0xf0 ? 3 : 4;
    // These bounds on the second byte rule out overlong forms, surrogates, and characters past the end of Unicode.
    bool valid = length == 1 || (first >= 0xc2 && first <= 0xf4 &&
                                 byte(1) >= (first == 0xe0   ? 0xa0U
                                             : first == 0xf0 ? 0x90U
                                                             : 0) &&
                                 byte(1) <= (first == 0xed   ? 0x9fU
                                             : first == 0xf4 ? 0x8fU
                                                             : 0xffU));
    for (std::size_t i = 1; i < length; ++i) {
      valid = valid && byte(i) / 64 == 2;
    }
    out += valid ? std::string(text.substr(at, length))
                 : std::string{static_cast<char>(0xc0 + first / 64), static_cast<char>(0x80 + first % 64)};
    at += valid ? length : 1;
  }
  return out;
}

} // namespace

std::string xml_text(std::string_view text) {
  return replaced(replaced(replaced(replaced(as_utf8(text), '&', "&amp;"), '<', "&lt;"), '>', "&gt;"), '"', "&quot;");
}

std::string csv_text(std::string_view text) {
  const std::string safe = (text.find_first_of("=+-@\t\r") == 0 ? "'" : "") + std::string(text);
  return safe.find_first_of(",\"\r\n") == std::string::npos ? safe : '"' + replaced(safe, '"', "\"\"") + '"';
}

std::string command_line(const std::vector<std::string>& words) {
  const auto is_plain = [](unsigned char c) {
    return std::isalnum(c) != 0 || std::string_view("_-+=.,/:").find(static_cast<char>(c)) != std::string_view::npos;
  };
  std::string line;
  for (const std::string& word : words) {
    line += line.empty() ? "" : " ";
    line += !word.empty() && std::ranges::all_of(word, is_plain) ? word : '\'' + replaced(word, '\'', "'\\''") + '\'';
  }
  return line;
}

} // namespace parareal
