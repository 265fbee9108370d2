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

} // namespace

std::string xml_text(std::string_view text) {
  return replaced(replaced(replaced(replaced(text, '&', "&amp;"), '<', "&lt;"), '>', "&gt;"), '"', "&quot;");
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
