#include "numerics/io/delimited.hpp"

#include "numerics/io/time_stamp.hpp"
#include "numerics/io/words.hpp"

#include <algorithm>
#include <bit>

namespace parareal {
namespace {

/// Returns the length of the quoted field with which `rest` begins, with both quotes, or 0 if there is none.
std::size_t quoted_length(std::string_view rest) {
  std::size_t end = rest.starts_with('"') ? rest.find('"', 1) : rest.npos;
  while (end != rest.npos && rest.substr(end).starts_with("\"\"")) {
    end = rest.find('"', end + 2);
  }
  return end + 1;
}

/// Returns the offset of the first delimiter at or after `at`, or the line's length if there is none. A space as the
/// delimiter stands for any blank.
std::size_t field_end(std::string_view line, std::size_t at, char delimiter) {
  while (at < line.size() && (delimiter == ' ' ? blank_at(line, at) == 0 : line[at] != delimiter)) {
    ++at;
  }
  return at;
}

/// Returns whether splitting the line at this delimiter gives a plausible row, with two or more numbers or time stamps.
bool looks_like_data(std::string_view line, char delimiter) {
  std::size_t values = 0;
  for (const std::string_view field : fields_of(line, delimiter)) {
    if (field_number(field) || to_stamp(field)) {
      ++values;
    } else if (const auto words = fields_of(field, ' ');
               words.size() > 1 && std::ranges::all_of(words, [](auto word) { return to_integer(word).has_value(); })) {
      return false; // A field like "5 1" arises when "0,5 1,5" is wrongly split at its decimal commas.
    }
  }
  return values > 1;
}

bool is_utf8(std::string_view text) {
  int expected = 0;
  for (const char c : text) {
    const int ones = std::countl_one(static_cast<unsigned char>(c));
    if ((ones == 1) != (expected > 0)) {
      return false;
    }
    expected = ones == 1 ? expected - 1 : std::max(ones - 1, 0);
  }
  return expected == 0;
}

} // namespace

std::vector<std::string_view> lines_of(std::string_view text) {
  std::vector<std::string_view> lines;
  while (!text.empty()) {
    const std::size_t end = std::min(text.find_first_of("\r\n"), text.size());
    lines.push_back(text.substr(0, end));
    text.remove_prefix(std::min(text.size(), end + (text.substr(end).starts_with("\r\n") ? 2 : 1)));
  }
  return lines;
}

char delimiter_of(const std::vector<std::string_view>& lines) {
  constexpr std::string_view candidates = "\t;|, ";
  std::array<std::size_t, candidates.size()> scores{};
  for (std::size_t i = 0; i < lines.size(); i += 1 + i / 64) {
    for (std::size_t each = 0; each < candidates.size(); ++each) {
      const bool split = candidates[each] == ' ' || lines[i].find(candidates[each]) != std::string_view::npos;
      scores.at(each) += split && looks_like_data(lines[i], candidates[each]) ? 1U : 0U;
    }
  }
  const auto is_spaced = [](std::string_view line) {
    const std::vector<std::string_view> words = fields_of(line, ' ');
    return line.find('\t') == line.npos && words.size() > 1 &&
           std::ranges::all_of(words, [](auto word) { return field_number(word).has_value(); });
  };
  if (scores.front() > 0 && std::ranges::any_of(lines, is_spaced)) { // The file mixes tabs and spaces.
    scores.front() = 0;
  }
  const auto* best =
      std::ranges::find_if(scores, [&](std::size_t score) { return 4 * score >= std::ranges::max(scores); });
  return candidates[static_cast<std::size_t>(best - scores.begin())];
}

std::vector<std::string_view> fields_of(std::string_view line, char delimiter) {
  std::vector<std::string_view> fields;
  while (!line.empty()) {
    while (!line.empty() && blank_at(line, 0) > 0 && (delimiter == ' ' || line[0] != delimiter)) {
      line.remove_prefix(blank_at(line, 0));
    }
    const std::size_t quoted = quoted_length(line);
    const std::size_t end = field_end(line, quoted, delimiter);
    const std::string_view field = trimmed(line.substr(0, end));
    fields.push_back(quoted > 0 && field.size() == quoted ? trimmed(field.substr(1, quoted - 2)) : field);
    line.remove_prefix(std::min(line.size(), delimiter == ' ' ? end : end + 1));
  }
  while (!fields.empty() && fields.back().empty()) {
    fields.pop_back();
  }
  return fields;
}

std::string field_text(std::string_view field) {
  const bool latin = !is_utf8(field);
  std::string text;
  for (std::size_t i = 0; i < field.size(); i += field.substr(i).starts_with("\"\"") ? 2U : 1U) {
    const auto code = static_cast<unsigned char>(field[i]);
    if (latin && code >= 0x80) {
      text += {static_cast<char>(0xc0U | code >> 6U), static_cast<char>(code & 0xbfU)};
    } else {
      text += field[i];
    }
  }
  return text;
}

std::optional<double> field_number(std::string_view field) {
  const std::size_t comma = field.find(',');
  return comma == field.npos ? to_real(field) : to_real(std::string(field).replace(comma, 1, "."));
}

} // namespace parareal
