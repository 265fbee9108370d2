#pragma once

#include <filesystem>
#include <string>

namespace parareal {

/// Keeps other runs out of a directory for its lifetime. The system releases it if the process is killed.
/// On a file system without locks it keeps no one out.
class DirectoryLock {
public:
  /// Creates the directory if needed. `use` is "output" or "checkpoint"; one directory may serve both.
  /// Throws InputError if the directory cannot be written, or if another run has it.
  DirectoryLock(const std::filesystem::path& directory, const std::string& use);
  DirectoryLock(const DirectoryLock&) = delete;
  DirectoryLock& operator=(const DirectoryLock&) = delete;
  ~DirectoryLock();

  /// Frees a directory whose holder is on a lost node. A shared file system may keep that lock for minutes.
  static void break_in(const std::filesystem::path& directory, const std::string& use);

private:
  [[nodiscard]] bool try_to_take();

  std::filesystem::path path_;
  int file_ = -1;
};

} // namespace parareal
