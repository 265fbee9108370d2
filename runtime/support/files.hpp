#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace parareal {

/// The whole file. Throws InputError naming the path and the cause.
[[nodiscard]] std::string read_file(const std::filesystem::path& path);

enum class Durability {
  synced,
  unsynced, ///< does not wait for the disk: for scratch files, and for those whose damage by a power cut is detected
};

/// New content that replaces a file in one step, so that a failure or a kill leaves the earlier content whole.
/// Devices and pipes are written directly. Throws RunError naming the path and the cause.
class PendingFile {
public:
  explicit PendingFile(const std::filesystem::path& path);
  PendingFile(const PendingFile&) = delete;
  PendingFile& operator=(const PendingFile&) = delete;
  /// Discards what was not committed.
  ~PendingFile();

  void append(std::string_view bytes);
  /// For a library that writes the content itself, in place of `append`.
  [[nodiscard]] const std::filesystem::path& written_path() const { return partial_.empty() ? target_ : partial_; }
  /// Ends the writing, but does not replace the file yet.
  void close(Durability durability = Durability::synced);
  void commit(Durability durability = Durability::synced);
  /// Under its own name in another directory, so that the file that it was meant to replace stays.
  void commit_in(const std::filesystem::path& directory);

private:
  void require(bool success) const;

  std::filesystem::path name_;
  std::filesystem::path target_;
  std::filesystem::path partial_; ///< empty for a device or pipe
  int file_ = -1;
};

/// A PendingFile written at once.
void write_file(const std::filesystem::path& path, std::string_view bytes, Durability durability = Durability::synced);
inline void write_file_unsynced(const std::filesystem::path& path, std::string_view bytes) {
  write_file(path, bytes, Durability::unsynced);
}

/// Creates the directory if needed. Throws InputError unless files can be made in it.
void require_writable_directory(const std::filesystem::path& directory);

} // namespace parareal
