// Parses the command line of a user's program that serves as the fine or the coarse solver. No shell ever sees it.
#pragma once

#include <map>
#include <string>
#include <vector>

namespace parareal {

/// Splits a command into words as a shell would, with no expansions. Throws InputError, which names `flag`, for an open
/// quote, or for a word that begins like a pipe or a redirection.
[[nodiscard]] std::vector<std::string> words_of(const std::string& text, const std::string& flag);

/// The words of a user's command, which may hold placeholders such as {input} that are filled in for each call.
class CommandLine {
public:
  /// Splits `text` into words at blanks, and treats quotes and backslashes as a shell does. Throws InputError, which
  /// names the option `flag`, if the command needs a shell, lacks the placeholders for its state files, or names no
  /// program that can be run.
  CommandLine(const std::string& text, const std::string& flag);

  /// Returns the words with each {name} replaced by its entry in `values`. A value stays within its word even if it has
  /// blanks. Braces around other names stay as they are, and so does a shell's ${name}.
  [[nodiscard]] std::vector<std::string> words_with(const std::map<std::string, std::string>& values) const;

  /// Returns the first {name} that looks like a placeholder but is not a known one, or an empty string. It is likely to
  /// be a typing mistake, and so is a ${start} in a command without {start}. {steps} and {emit} are known only if the
  /// command `is_fine`.
  [[nodiscard]] std::string stray_placeholder(bool is_fine) const;

private:
  std::string text_;
  std::vector<std::string> words_;
};

} // namespace parareal
