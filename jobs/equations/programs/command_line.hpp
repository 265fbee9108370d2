// A user's command for F or G. No shell ever sees it.
#pragma once

#include <map>
#include <string>
#include <vector>

namespace parareal {

class CommandLine {
public:
  /// Splits it into words at blanks, with a shell's quotes and backslashes. Throws InputError, naming the `flag`, if it
  /// needs a shell, cannot find its state files, or names no program.
  CommandLine(const std::string& text, const std::string& flag);

  /// With each {name} replaced. The values stay within their words, and other braces stay as they are.
  [[nodiscard]] std::vector<std::string> words_with(const std::map<std::string, std::string>& values) const;

  /// The first {word} that looks like a placeholder and is none, or nothing.
  [[nodiscard]] std::string stray_placeholder() const;

private:
  std::vector<std::string> words_;
};

} // namespace parareal
