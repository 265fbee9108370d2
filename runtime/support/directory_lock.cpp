#include "runtime/support/directory_lock.hpp"

#include "parareal/errors.hpp"
#include "runtime/support/files.hpp"
#include "runtime/support/text.hpp"

#include <cerrno>
#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <thread>
#include <unistd.h>
#include <utility>

namespace parareal {
namespace {

std::filesystem::path lock_file(const std::filesystem::path& directory, const std::string& use) {
  return directory / concat('.', use, ".lock");
}

} // namespace

void DirectoryLock::break_in(const std::filesystem::path& directory, const std::string& use) {
  ::unlink(lock_file(directory, use).c_str());
}

DirectoryLock::DirectoryLock(const std::filesystem::path& directory, const std::string& use)
    : path_(lock_file(directory, use)) {
  require_writable_directory(directory);
  constexpr int attempts = 15; // the ranks of a run that has just been killed may linger
  for (int attempt = 1; !try_to_take(); ++attempt) {
    if (attempt == attempts) {
      throw InputError(concat(directory.string(), " is in use by another run, for its ", use,
                              "; wait until that has ended, or name another directory"));
    }
    std::this_thread::sleep_for(std::chrono::milliseconds(20));
  }
}

bool DirectoryLock::try_to_take() {
  file_ = ::open(path_.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666);
  if (file_ < 0) {
    return true; // a full disk is reported by the first real write
  }
  const bool taken = ::flock(file_, LOCK_EX | LOCK_NB) == 0;
  if (!taken && errno != EWOULDBLOCK && errno != EINTR) {
    return true;
  }
  // Its last holder may have removed the file after it was opened here.
  struct stat opened {};
  struct stat named {};
  if (taken && ::fstat(file_, &opened) == 0 && ::stat(path_.c_str(), &named) == 0 && opened.st_ino == named.st_ino) {
    return true;
  }
  ::close(std::exchange(file_, -1));
  return false;
}

DirectoryLock::~DirectoryLock() {
  if (file_ >= 0) {
    ::unlink(path_.c_str());
    ::close(file_);
  }
}

} // namespace parareal
