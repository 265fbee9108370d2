// Splits the text that a cluster's tools print into lines and words.
#pragma once

#include "numerics/io/words.hpp"

namespace parareal {

/// Returns the trimmed lines of a text, whichever line ends it has. Element i is line i + 1.
[[nodiscard]] inline std::vector<std::string> trimmed_lines(std::string_view text) {
  return split(text, text.find('\n') == std::string_view::npos ? '\r' : '\n');
}

/// Returns the words of a line, which any kind of blank separates. Blanks between double quotes do not count.
[[nodiscard]] inline std::vector<std::string> blank_separated(std::string_view line) {
  std::vector<std::string> words(1);
  bool is_quoted = false;
  for (std::size_t at = 0; at < line.size(); ++at) {
    if (const std::size_t blank = is_quoted ? 0 : blank_at(line, at); blank > 0) {
      at += blank - 1;
      words.emplace_back();
    } else if (line[at] == '"') {
      is_quoted = !is_quoted;
    } else {
      words.back() += line[at];
    }
  }
  std::erase(words, "");
  return words;
}

} // namespace parareal
