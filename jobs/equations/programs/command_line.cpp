#include "jobs/equations/programs/command_line.hpp"

#include "jobs/request/request.hpp"
#include "numerics/io/words.hpp"
#include "parareal/errors.hpp"
#include "runtime/support/text.hpp"

#include <filesystem>
#include <unistd.h>
#include <utility>

namespace parareal {
namespace {

bool is_among(std::string_view characters, char c) { return characters.find(c) != std::string_view::npos; }

bool can_run(const std::filesystem::path& file) {
  std::error_code error;
  return std::filesystem::is_regular_file(file, error) && access(file.c_str(), X_OK) == 0;
}

/// Throws InputError, with the likely cause, unless `name` is the path of an executable file or is found on the PATH.
void require_program(const std::string& name, const std::string& flag) {
  const bool is_path = name.find('/') != std::string::npos;
  const char* path = std::getenv("PATH");
  for (const std::string& folder : is_path ? std::vector<std::string>{""} : split(path ? path : "/bin:/usr/bin", ':')) {
    if (can_run(std::filesystem::path(folder) / name)) {
      return;
    }
  }
  std::error_code error;
  throw InputError(concat(flag, ": cannot start '", name, "': ",
                          can_run(name)                                   ? "it is not on the PATH; write ./" + name
                          : std::filesystem::is_regular_file(name, error) ? "it is not executable"
                          : name.find('=') != std::string::npos           ? "to set a variable, begin with env"
                                                                          : "there is no such program"));
}

} // namespace

std::vector<std::string> words_of(const std::string& text, const std::string& flag) {
  std::vector<std::string> words;
  bool within_word = false;
  char quote = 0;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const char c = text[at];
    const bool escapes =
        c == '\\' && at + 1 < text.size() && (quote == 0 || (quote == '"' && is_among("\"\\$`\n", text[at + 1])));
    if (escapes && text[at + 1] == '\n') {
      ++at;
      continue;
    }
    if (quote == 0 && is_among(" \t\r\n", c)) {
      within_word = false;
      continue;
    }
    if (!std::exchange(within_word, true)) {
      words.emplace_back();
      if (const char sign = c == '2' && text[at + 1] == '>' ? '>' : c; is_among("<>|&", sign)) {
        throw InputError(
            concat(flag, ": no shell runs it, so ", sign,
                   " would only be an argument; quote it if you mean that, or use a script or sh -c '...'"));
      }
    }
    if (escapes) {
      words.back() += text[++at];
    } else if (quote == 0 ? is_among("'\"", c) : c == quote) {
      quote = quote == 0 ? c : '\0';
    } else {
      words.back() += c;
    }
  }
  if (quote != 0) {
    throw InputError(concat(flag, ": its quote ", quote, " is never closed"));
  }
  return words;
}

CommandLine::CommandLine(const std::string& text, const std::string& flag) : text_(text), words_(words_of(text, flag)) {
  if (words_.empty()) {
    throw InputError(flag + " is empty");
  }
  for (const char* name : {"{input}", "{output}"}) {
    if (!SolverCommands::holds(text, name) && !SolverCommands::holds(text, "{dir}")) {
      throw InputError(concat(flag, " has neither ", name, " nor {dir}, so the program cannot find that file",
                              text.find(name) == std::string::npos ? "" : "; a placeholder has no $ before it"));
    }
  }
  if (words_[0].find('{') == std::string::npos) {
    require_program(words_[0], flag);
  }
}

std::string CommandLine::stray_placeholder(bool is_fine) const {
  std::map<std::string, std::string> known{{"input", ""}, {"output", ""}, {"start", ""},
                                           {"end", ""},   {"slice", ""},  {"dir", ""}};
  if (is_fine) {
    known.insert({{"steps", ""}, {"emit", ""}});
  }
  for (const std::string& word : words_with(known)) {
    for (std::size_t at = 0; (at = word.find('{', at)) != std::string::npos; ++at) {
      const std::size_t end = lowered(word).find_first_not_of("abcdefghijklmnopqrstuvwxyz_0123456789", at + 1);
      if (end == std::string::npos || end == at + 1 || word[end] != '}') {
        continue;
      }
      std::string braced = word.substr(at, end + 1 - at);
      if (!SolverCommands::is_shell_variable(word, at)) {
        return braced;
      }
      if (known.contains(word.substr(at + 1, end - at - 1)) && !SolverCommands::holds(text_, braced)) {
        return '$' + braced;
      }
    }
  }
  return {};
}

std::vector<std::string> CommandLine::words_with(const std::map<std::string, std::string>& values) const {
  std::vector<std::string> words = words_;
  for (std::string& word : words) {
    for (std::size_t at = 0; (at = word.find('{', at)) != std::string::npos;) {
      const std::size_t end = word.find('}', at);
      const auto value = end == std::string::npos ? values.end() : values.find(word.substr(at + 1, end - at - 1));
      if (value == values.end() || SolverCommands::is_shell_variable(word, at)) {
        ++at;
      } else {
        word.replace(at, end + 1 - at, value->second);
        at += value->second.size();
      }
    }
  }
  return words;
}

} // namespace parareal
