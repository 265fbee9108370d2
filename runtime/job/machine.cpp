#include "job/machine.hpp"

#include "io/words.hpp"
#include "parareal/errors.hpp"

#include <array>
#include <fmt/format.h>
#include <fstream>
#include <sched.h>
#include <sys/resource.h>
#include <unistd.h>

namespace parareal {
namespace {

std::string field_in(const char* path, std::string_view name) {
  std::ifstream file(path);
  for (std::string line; std::getline(file, line);) {
    if (line.starts_with(name)) {
      return std::string(trimmed(std::string_view(line).substr(line.find(':', name.size()) + 1)));
    }
  }
  return "";
}

} // namespace

std::string host_name() {
  std::array<char, 256> name{};
  gethostname(name.data(), name.size() - 1);
  return name.data();
}

std::string processor_name() { return field_in("/proc/cpuinfo", "model name"); }

std::size_t core_count() {
  cpu_set_t cores;
  return sched_getaffinity(0, sizeof cores, &cores) == 0 ? static_cast<std::size_t>(CPU_COUNT(&cores)) : 1;
}

std::size_t peak_memory() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return static_cast<std::size_t>(usage.ru_maxrss) * 1024;
}

void require_memory(double bytes, const char* what, const char* remedy) {
  double memory = static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  const std::string group_limit = "/sys/fs/cgroup" + field_in("/proc/self/cgroup", "0:") + "/memory.max";
  if (double limit = 0; std::ifstream(group_limit) >> limit) {
    memory = std::min(memory, limit);
  }
  if (bytes > memory) {
    throw InputError(fmt::format("{} needs an estimated {:.1f} GB of memory, but there are {:.1f} GB: {}", what,
                                 bytes / 1e9, memory / 1e9, remedy));
  }
}

} // namespace parareal
