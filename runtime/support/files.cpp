#include "runtime/support/files.hpp"

#include "parareal/errors.hpp"
#include "runtime/support/memory.hpp"
#include "runtime/support/text.hpp"

#include <array>
#include <cerrno>
#include <cstring>
#include <fcntl.h>
#include <fstream>
#include <unistd.h>
#include <utility>

namespace parareal {
namespace fs = std::filesystem;

std::string read_file(const fs::path& path) {
  std::error_code unknown;
  if (fs::is_character_file(path, unknown) || fs::is_block_file(path, unknown)) {
    throw InputError(concat(path.string(), ": cannot read: it is a device"));
  }
  std::string bytes;
  if (const std::uintmax_t size = fs::file_size(path, unknown); !unknown) {
    constexpr double copies = 2; // the bytes, and at least as much for what they describe
    require_memory(copies * static_cast<double>(size), path.string() + ": reading it", "use a smaller file");
    bytes.reserve(size);
  }
  const int file = ::open(path.c_str(), O_RDONLY | O_CLOEXEC);
  int error = file < 0 ? errno : 0;
  std::array<char, 65536> buffer{};
  while (error == 0) {
    const ssize_t got = ::read(file, buffer.data(), buffer.size());
    if (got == 0) {
      break;
    }
    if (got > 0) {
      bytes.append(buffer.data(), static_cast<std::size_t>(got));
    } else if (errno != EINTR) {
      error = errno;
    }
  }
  if (file >= 0) {
    ::close(file);
  }
  if (error != 0) {
    throw InputError(concat(path.string(), ": cannot read: ", std::strerror(error)));
  }
  return bytes;
}

PendingFile::PendingFile(const fs::path& path) : name_(path), target_(path) {
  std::error_code unknown;
  if (fs::is_regular_file(path, unknown)) {
    target_ = fs::canonical(path, unknown); // keep symbolic links
  }
  if (!fs::exists(path, unknown) || fs::is_regular_file(path, unknown)) {
    partial_ = concat(target_.string(), '.', ::getpid(), ".partial");
  }
  file_ = ::open((partial_.empty() ? target_ : partial_).c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
  require(file_ >= 0);
}

PendingFile::~PendingFile() {
  if (file_ >= 0) {
    ::close(file_);
  }
  if (!partial_.empty()) {
    ::unlink(partial_.c_str());
  }
}

void PendingFile::require(bool success) const {
  if (const int error = errno; !success) {
    throw RunError(concat(name_.string(), ": cannot write: ", std::strerror(error)));
  }
}

void PendingFile::append(std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t written = ::write(file_, bytes.data(), bytes.size());
    require(written >= 0 || errno == EINTR);
    bytes.remove_prefix(written < 0 ? 0 : static_cast<std::size_t>(written));
  }
}

void PendingFile::close(Durability durability) {
  require(partial_.empty() || durability == Durability::unsynced || ::fdatasync(file_) == 0);
  require(::close(std::exchange(file_, -1)) == 0);
}

void PendingFile::commit(Durability durability) {
  if (file_ >= 0) {
    close(durability);
  }
  require(partial_.empty() || ::rename(partial_.c_str(), target_.c_str()) == 0);
  partial_.clear();
}

void PendingFile::commit_in(const fs::path& directory) {
  target_ = name_ = directory / name_.filename();
  commit();
}

void write_file(const fs::path& path, std::string_view bytes, Durability durability) {
  PendingFile file(path);
  file.append(bytes);
  file.commit(durability);
}

void require_writable_directory(const fs::path& directory) {
  std::error_code error;
  fs::create_directories(directory, error);
  if (!error) {
    // Trying is the only sure test: permissions say nothing of read-only mounts, or to root.
    std::string probe = (directory / ".parareal-XXXXXX").string();
    if (const int file = ::mkstemp(probe.data()); file >= 0) {
      ::close(file);
      ::unlink(probe.c_str());
    } else if (errno != ENOSPC && errno != EDQUOT) { // a full disk is a failed write, not bad usage
      error.assign(errno, std::generic_category());
    }
  }
  if (error) {
    throw InputError(concat(directory.string(), ": cannot write in this directory: ", error.message()));
  }
}

bool begins_with(const std::filesystem::path& file, std::string_view text) {
  std::string start(text.size(), '\0');
  return std::ifstream(file, std::ios::binary).read(start.data(), std::ssize(start)) && start == text;
}

} // namespace parareal
