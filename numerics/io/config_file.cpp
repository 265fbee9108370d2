#include "numerics/io/config_file.hpp"

#include "numerics/io/scanner.hpp"
#include "runtime/support/text.hpp"

namespace parareal {
namespace {

/// Returns the value in the text after a setting's `=`, without its quotes or a trailing comment. Throws InputError
/// through `in` if a quote is not closed, or is followed by more text.
std::string_view value_in(std::string_view text, const Scanner& in) {
  text = trimmed(text);
  if (text.starts_with('"') || text.starts_with('\'')) {
    const std::size_t end = text.find(text[0], 1);
    if (end == std::string_view::npos || trimmed(text.substr(end + 1)).find_first_not_of("#;") == 0) {
      in.fail("a quoted value must end with its quote");
    }
    return text.substr(1, end - 1);
  }
  for (std::size_t i = 0; i < text.size(); ++i) {
    if ((text[i] == '#' || text[i] == ';') && (i == 0 || trimmed(text.substr(0, i)).size() < i)) {
      return trimmed(text.substr(0, i));
    }
  }
  return text;
}

/// Returns the shell command in the text after a setting's `=`, without a trailing comment. A command has quotes of its
/// own, within which `#` and `;` start no comment, so quotes are removed only if they enclose all of it.
std::string_view command_in(std::string_view text) {
  text = trimmed(text);
  char quote = 0;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (quote == 0 && (text[i] == '#' || text[i] == ';') && trimmed(text.substr(0, i)).size() < i) {
      text = trimmed(text.substr(0, i));
    } else if (text[i] == '\\' && quote != '\'') {
      ++i;
    } else if (quote == 0 ? text[i] == '"' || text[i] == '\'' : text[i] == quote) {
      quote = quote == 0 ? text[i] : '\0';
    }
  }
  const bool quoted = (text.starts_with('"') || text.starts_with('\'')) && text.find(text[0], 1) == text.size() - 1;
  return quoted ? text.substr(1, text.size() - 2) : text;
}

} // namespace

std::vector<Setting> parse_config(const LoadedFile& file) {
  std::vector<Setting> settings;
  Scanner in(file.text, file.name);
  for (std::size_t number = 1; in.offset() < file.text.size(); ++number) {
    const std::string_view line = trimmed(in.line());
    if (line.empty() || line[0] == '#' || line[0] == ';' || line[0] == '[') {
      continue;
    }
    const std::size_t equals = line.find('=');
    if (equals == 0 || equals == std::string_view::npos) {
      in.fail("expected 'name = value', not " + shown(line));
    }
    std::string name = lowered(trimmed(line.substr(0, equals)));
    std::ranges::replace(name, '_', '-');
    const std::string_view rest = line.substr(equals + 1);
    settings.push_back({name, std::string(name.ends_with("-command") ? command_in(rest) : value_in(rest, in)),
                        concat(file.name, ':', number)});
  }
  return settings;
}

} // namespace parareal
