#include "system/reaper.hpp"

#include <csignal>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <sstream>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <thread>
#include <unistd.h>

namespace parareal {
namespace {

/// Returns this process's children, which it finds in /proc.
std::set<pid_t> children() {
  std::set<pid_t> found;
  if (siginfo_t any{}; waitid(P_ALL, 0, &any, WEXITED | WNOHANG | WNOWAIT) != 0) {
    return found; // There are no children, so the slow search is not needed.
  }
  std::error_code error;
  for (std::filesystem::directory_iterator entry("/proc", error), end; !error && entry != end; entry.increment(error)) {
    const long process = std::strtol(entry->path().filename().c_str(), nullptr, 10);
    std::string line;
    if (process == 0 || !std::getline(std::ifstream(entry->path() / "stat"), line)) {
      continue;
    }
    char state = 0;
    pid_t parent = 0;
    if (std::istringstream(line.substr(line.rfind(')') + 1)) >> state >> parent && parent == getpid()) {
      found.insert(static_cast<pid_t>(process));
    }
  }
  return found;
}

} // namespace

Reaper::Reaper() : spared_(children()) { prctl(PR_SET_CHILD_SUBREAPER, 1); }

Reaper::~Reaper() {
  constexpr int rounds = 400; // There is a limit, since a process that is stuck in a dead file system cannot be ended.
  for (int round = 0; round < rounds; ++round) {
    std::set<pid_t> left = children();
    std::erase_if(left, [&](pid_t child) { return spared_.contains(child); });
    if (left.empty()) {
      break;
    }
    for (const pid_t child : left) {
      kill(child, SIGKILL);
      waitpid(child, nullptr, WNOHANG);
    }
    std::this_thread::sleep_for(std::chrono::milliseconds(5));
  }
  prctl(PR_SET_CHILD_SUBREAPER, 0);
}

} // namespace parareal
