// Runs other programs as child processes, and gives them temporary directories.
#pragma once

#include <filesystem>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <sys/types.h>
#include <vector>

namespace parareal {

/// Describes a program for `run_command` to run, and how to stop it early.
struct ChildCommand {
  std::vector<std::string> words; ///< The program and its arguments. No shell sees them.
  /// Variables that the child gets, unless this process's environment already has them.
  std::map<std::string, std::string> environment{};
  /// If this is not 0, SIGTERM, SIGINT and SIGUSR1 do not end this process while the child runs. The child gets this
  /// signal in their place.
  int stop_signal = 0;
  /// Says whether the child is ready for `stop_signal`, which is held back until then. A child that is still not ready
  /// after ten seconds is ended instead.
  std::function<bool()> can_stop = [] { return true; };
  /// If set, it gets the child's standard output as it comes, and `CommandOutcome::output` stays empty.
  std::function<void(std::string_view)> on_output{};
  /// Variables that the child gets even if this process has other values for them. An empty optional removes one.
  std::map<std::string, std::optional<std::string>> replaced{};
  /// If set, it is called many times a second, and the child is ended once it returns true. Setting it also means that
  /// `run_command` does not wait for processes that the child leaves behind.
  std::function<bool()> is_hung{};
};

/// How a child process ended, and what it printed.
struct CommandOutcome {
  int status = 0;           ///< The exit code, or 128 plus the signal that ended the child.
  std::string output;       ///< The child's standard output.
  std::string errors;       ///< The child's standard error.
  bool interrupted = false; ///< Whether a signal asked this process to stop while the child ran.
};

/// Runs a program and waits for it to end. The child does not outlive this process. Throws InputError if there is no
/// such program, and RunError if no process can be made.
[[nodiscard]] CommandOutcome run_command(const ChildCommand& command);

/// Returns pointers into the strings, followed by a null pointer, as exec takes its arguments and its environment.
[[nodiscard]] std::vector<char*> pointers_to(std::vector<std::string>& strings);
/// Waits for a child process to end. Returns its exit code, or 128 plus the signal that ended it.
[[nodiscard]] int wait_for_exit(pid_t child);

/// The path of the program that this process runs.
[[nodiscard]] std::filesystem::path own_executable();
/// Finds a file that is installed with this program. `path` is relative to the prefix, the directory above `bin`.
[[nodiscard]] inline std::filesystem::path installed(const std::string& path) {
  return own_executable().parent_path().parent_path() / path;
}

/// A new temporary directory, which the destructor removes with all that it holds.
class ScratchDirectory {
public:
  ScratchDirectory();
  ScratchDirectory(const ScratchDirectory&) = delete;
  ScratchDirectory& operator=(const ScratchDirectory&) = delete;
  ~ScratchDirectory();
  [[nodiscard]] const std::filesystem::path& path() const { return path_; }
  /// Leaves the directory in place when this object is destroyed, so that the user can look into it.
  void keep() { kept_ = true; }

private:
  std::filesystem::path path_;
  bool kept_ = false;
};

} // namespace parareal
