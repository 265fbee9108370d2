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

/// Returns whether a line's fields are a plausible row. That takes a time in the user's format if there is such a
/// format, and otherwise two or more numbers or time stamps.
bool looks_like_data(const std::vector<std::string_view>& fields, std::string_view time_format) {
  // A field like "5 1" arises when "0,5 1,5" is wrongly split at its decimal commas.
  const auto is_torn = [](std::string_view field) {
    const auto words = to_stamp(field) ? std::vector<std::string_view>{} : fields_of(field, ' ');
    return words.size() > 1 && std::ranges::all_of(words, [](auto word) { return to_integer(word).has_value(); });
  };
  const auto values = std::ranges::count_if(fields, [](auto field) { return field_number(field) || to_stamp(field); });
  return time_format.empty() ? values > 1 && std::ranges::none_of(fields, is_torn)
                             : time_column(fields, time_format).has_value();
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
    const auto end = static_cast<std::size_t>(
        std::ranges::find_if(text, [](char c) { return c == '\r' || c == '\n'; }) - text.begin());
    lines.push_back(text.substr(0, end));
    text.remove_prefix(std::min(text.size(), end + (text.substr(end).starts_with("\r\n") ? 2 : 1)));
  }
  return lines;
}

std::optional<std::size_t> time_column(std::span<const std::string_view> fields, std::string_view format) {
  for (std::size_t column = 0; column < fields.size(); ++column) {
    const auto stamp = format.empty() ? to_stamp(fields[column]) : read_stamp(fields, column, format);
    // Far to the right, a lone time of day is more likely a value, such as the time of the day's maximum.
    const auto is_key = [&] {
      return stamp->dated || column < 3 || (column + 1 < fields.size() && to_stamp(fields[column + 1]));
    };
    if (stamp && (format.empty() ? is_key() : stamp->end_column - column < fields.size())) {
      return column;
    }
  }
  return std::nullopt;
}

char delimiter_of(const std::vector<std::string_view>& lines, std::string_view time_format) {
  constexpr std::string_view candidates = "\t;|, ";
  std::array<std::size_t, candidates.size()> scores{};
  for (std::size_t i = 0; i < lines.size(); i += 1 + i / 64) {
    for (std::size_t each = 0; each < candidates.size(); ++each) {
      const bool split = candidates[each] == ' ' || lines[i].find(candidates[each]) != std::string_view::npos;
      scores.at(each) += split && looks_like_data(fields_of(lines[i], candidates[each]), time_format) ? 1U : 0U;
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
  fields.reserve(delimiter == ' ' ? 4 : static_cast<std::size_t>(std::ranges::count(line, delimiter)) + 1);
  while (!line.empty()) {
    while (!line.empty() && blank_at(line, 0) > 0 && (delimiter == ' ' || line[0] != delimiter)) {
      line.remove_prefix(blank_at(line, 0));
    }
    const std::size_t quoted = quoted_length(line);
    std::size_t end = quoted;
    while (end < line.size() && (delimiter == ' ' ? blank_at(line, end) == 0 : line[end] != delimiter)) {
      ++end;
    }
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

std::string bare_name(std::string_view heading) {
  std::string name = lowered(heading.substr(0, heading.find_first_of("([,")));
  std::erase_if(name, [](unsigned char c) { return c < 0x80 && std::isalnum(c) == 0; });
  return name;
}

std::optional<double> field_number(std::string_view field) {
  const std::size_t comma = field.find(',');
  return comma == field.npos ? to_real(field) : to_real(std::string(field).replace(comma, 1, "."));
}

} // namespace parareal
