#include "base/files.hpp"

#include "base/text.hpp"
#include "parareal/errors.hpp"

#include <array>
#include <cerrno>
#include <cstring>
#include <fcntl.h>
#include <unistd.h>

namespace parareal {
namespace fs = std::filesystem;
namespace {

bool write_all(int file, std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t written = ::write(file, bytes.data(), bytes.size());
    if (written < 0 && errno != EINTR) {
      return false;
    }
    bytes.remove_prefix(written < 0 ? 0 : static_cast<std::size_t>(written));
  }
  return true;
}

/// Returns errno, or 0.
int write_to(const fs::path& path, std::string_view bytes, bool durable) {
  const int file = ::open(path.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
  if (file < 0) {
    return errno;
  }
  const int error = write_all(file, bytes) && (!durable || ::fdatasync(file) == 0) ? 0 : errno;
  return ::close(file) != 0 && error == 0 ? errno : error;
}

void replace_file(const fs::path& path, std::string_view bytes, bool durable) {
  std::error_code unknown;
  int error = 0;
  if (fs::exists(path, unknown) && !fs::is_regular_file(path, unknown)) {
    error = write_to(path, bytes, false);
  } else {
    const fs::path target = fs::exists(path, unknown) ? fs::canonical(path, unknown) : path; // keep symbolic links
    const fs::path partial = concat(target.string(), '.', ::getpid(), ".partial");
    error = write_to(partial, bytes, durable);
    if (error == 0 && ::rename(partial.c_str(), target.c_str()) != 0) {
      error = errno;
    }
    if (error != 0) {
      ::unlink(partial.c_str());
    }
  }
  if (error != 0) {
    throw RunError(concat(path.string(), ": cannot write: ", std::strerror(error)));
  }
}

} // namespace

std::string read_file(const fs::path& path) {
  std::error_code unknown;
  if (fs::is_character_file(path, unknown) || fs::is_block_file(path, unknown)) {
    throw InputError(concat(path.string(), ": cannot read: it is a device"));
  }
  const int file = ::open(path.c_str(), O_RDONLY | O_CLOEXEC);
  int error = file < 0 ? errno : 0;
  std::string bytes;
  if (const std::uintmax_t size = fs::file_size(path, unknown); !unknown) {
    bytes.reserve(size);
  }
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

void write_file(const fs::path& path, std::string_view bytes) { replace_file(path, bytes, true); }

void write_file_unsynced(const fs::path& path, std::string_view bytes) { replace_file(path, bytes, false); }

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

} // namespace parareal
