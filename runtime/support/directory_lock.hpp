// Keeps two runs from writing into one directory at the same time.
#pragma once

#include <filesystem>
#include <string>

namespace parareal {

/// Keeps other runs out of a directory for as long as it lives, by locking a hidden file there. The system releases the
/// lock if the process is killed. On a file system without locks, it keeps no one out.
class DirectoryLock {
public:
  /// Takes the lock, and creates the directory if needed. `use` is "output" or "checkpoint". Each use has its own lock,
  /// so one directory may serve both. Throws InputError if the directory cannot be written, or if another run has it.
  DirectoryLock(const std::filesystem::path& directory, const std::string& use);
  DirectoryLock(const DirectoryLock&) = delete;
  DirectoryLock& operator=(const DirectoryLock&) = delete;
  ~DirectoryLock();

  /// Removes the lock file, to free a directory whose holder ran on a node that was lost. A shared file system may
  /// otherwise keep the lock for minutes.
  static void break_in(const std::filesystem::path& directory, const std::string& use);

private:
  /// Tries once to lock the file. Returns false if another run has it or has just removed it, and true also if the file
  /// cannot be locked at all.
  [[nodiscard]] bool try_to_take();

  std::filesystem::path path_; ///< The lock file.
  int file_ = -1;              ///< The lock file's descriptor, or −1 if it is not open.
};

} // namespace parareal
