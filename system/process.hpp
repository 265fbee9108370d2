// Child processes and their scratch directories.
#pragma once

#include <filesystem>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <sys/types.h>
#include <vector>

namespace parareal {

struct Command {
  std::vector<std::string> words;                   ///< passed as they are, with no shell
  std::map<std::string, std::string> environment{}; ///< set unless the user has set them
  /// If not 0, SIGTERM, SIGINT and SIGUSR1 to this process reach the child as this signal, and do not end this one.
  int stop_signal = 0;
  /// The signal waits until this holds. A child that takes ten seconds over that is ended instead.
  std::function<bool()> can_stop = [] { return true; };
  /// Gets the child's output as it comes, in place of the outcome.
  std::function<void(std::string_view)> on_output{};
  std::map<std::string, std::optional<std::string>> replaced{}; ///< variables that are set, or removed, in any case
  /// If given, it is asked many times a second, and the child is ended once it holds. Nor is there any wait for
  /// processes that the child leaves behind.
  std::function<bool()> is_hung{};
};

struct CommandOutcome {
  int status = 0;           ///< the exit code, or 128 plus the signal
  std::string output;       ///< standard output
  std::string errors;       ///< standard error
  bool interrupted = false; ///< whether this process was asked to stop meanwhile
};

/// The child does not outlive this process.
[[nodiscard]] CommandOutcome run_command(const Command& command);

/// As exec takes them, with a null pointer last.
[[nodiscard]] std::vector<char*> pointers_to(std::vector<std::string>& strings);
/// Waits for it, and returns its exit code, or 128 plus its signal.
[[nodiscard]] int status_of(pid_t child);

/// This program, and a file that is installed with it, by its path below the prefix.
[[nodiscard]] std::filesystem::path own_executable();
[[nodiscard]] inline std::filesystem::path installed(const std::string& path) {
  return own_executable().parent_path().parent_path() / path;
}

/// A new temporary directory, removed with its content at the end of the scope.
class ScratchDirectory {
public:
  ScratchDirectory();
  ScratchDirectory(const ScratchDirectory&) = delete;
  ScratchDirectory& operator=(const ScratchDirectory&) = delete;
  ~ScratchDirectory();
  [[nodiscard]] const std::filesystem::path& path() const { return path_; }
  void keep() { kept_ = true; }

private:
  std::filesystem::path path_;
  bool kept_ = false;
};

} // namespace parareal
