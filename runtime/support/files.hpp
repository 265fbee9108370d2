// Reads whole files, and writes files so that a failure never leaves one half written.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace parareal {

/// Returns all bytes of a file. Throws an InputError that names the path and the cause if it cannot be read.
[[nodiscard]] std::string read_file(const std::filesystem::path& path);
/// Whether the file exists and begins with this text.
[[nodiscard]] bool begins_with(const std::filesystem::path& file, std::string_view text);

/// Whether writing a file waits until its content is safe on the disk.
enum class Durability {
  synced,   ///< It waits, so a power cut cannot leave the file damaged.
  unsynced, ///< It does not wait. This suits scratch files, and files in which damage is detected.
};

/// Writes new content under a temporary name, and then replaces the file in one step, so that a failure or a kill
/// leaves the earlier content whole. Devices and pipes are written directly. A failed write throws a RunError that
/// names the path and the cause.
class PendingFile {
public:
  explicit PendingFile(const std::filesystem::path& path);
  PendingFile(const PendingFile&) = delete;
  PendingFile& operator=(const PendingFile&) = delete;
  /// Discards what was not committed.
  ~PendingFile();

  /// Adds bytes to the end of the new content.
  void append(std::string_view bytes);
  /// The path that the new content is written to until `commit`. A library that writes the content itself can open it,
  /// in place of calls to `append`.
  [[nodiscard]] const std::filesystem::path& written_path() const { return partial_.empty() ? target_ : partial_; }
  /// Ends the writing, but does not replace the file yet.
  void close(Durability durability = Durability::synced);
  /// Ends the writing if `close` has not, and replaces the file with the new content.
  void commit(Durability durability = Durability::synced);
  /// Commits the content under the same file name in another directory, so the file that it was meant to replace stays.
  void commit_in(const std::filesystem::path& directory);

private:
  /// Throws a RunError with the cause in `errno`, unless `success` is true.
  void require(bool success) const;

  std::filesystem::path name_;    ///< The path as the caller gave it, for error messages.
  std::filesystem::path target_;  ///< The file to replace, with symbolic links resolved.
  std::filesystem::path partial_; ///< The temporary file. It is empty for a device or a pipe, and after `commit`.
  int file_ = -1;                 ///< The descriptor that is written to, or −1 once it is closed.
};

/// Creates or replaces a file in one step, through a PendingFile. Throws RunError if it cannot.
void write_file(const std::filesystem::path& path, std::string_view bytes, Durability durability = Durability::synced);
/// Creates or replaces a file in one step, without waiting for the disk. Throws RunError if it cannot.
inline void write_file_unsynced(const std::filesystem::path& path, std::string_view bytes) {
  write_file(path, bytes, Durability::unsynced);
}

/// Creates the directory if needed. Throws InputError unless files can be made in it.
void require_writable_directory(const std::filesystem::path& directory);

} // namespace parareal
