#include "runtime/support/memory.hpp"

#include "parareal/errors.hpp"
#include "runtime/support/text.hpp"

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <iomanip>
#include <unistd.h>

namespace parareal {
namespace {

/// The least memory limit, in bytes, that `file` gives for a control group or any group above it. Slurm sets its limit
/// some levels above the task's group. The result is infinite if there is no limit.
double group_limit(const std::string& hierarchy, std::filesystem::path group, const char* file) {
  double bytes = HUGE_VAL;
  for (; group.is_absolute(); group = group.has_relative_path() ? group.parent_path() : "") {
    if (double limit = 0; std::ifstream(concat("/sys/fs/cgroup", hierarchy, group.string(), '/', file)) >> limit) {
      bytes = std::min(bytes, limit);
    }
  }
  return bytes;
}

/// The bytes that a Slurm job has asked for on this node, which not every cluster enforces. It is infinite outside a
/// job.
double allocated_bytes() {
  const auto number = [](const char* name) {
    const char* text = std::getenv(name);
    return text == nullptr ? 0 : std::strtod(text, nullptr);
  };
  const double per_node = number("SLURM_MEM_PER_NODE");
  const double mebibytes = per_node > 0 ? per_node : number("SLURM_MEM_PER_CPU") * number("SLURM_CPUS_ON_NODE");
  return mebibytes > 0 && number("SLURM_CPUS_ON_NODE") > 0 ? mebibytes * 1024 * 1024 : HUGE_VAL;
}

/// The least of the physical memory, the control groups' limits and the Slurm job's request.
double usable_bytes() {
  double bytes = static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  std::ifstream groups("/proc/self/cgroup");
  for (std::string number, controllers, group;
       std::getline(groups, number, ':') && std::getline(groups, controllers, ':') && std::getline(groups, group);) {
    if (controllers.empty()) {
      bytes = std::min(bytes, group_limit("", group, "memory.max"));
    } else if (controllers.find("memory") != std::string::npos) {
      bytes = std::min(bytes, group_limit('/' + controllers, group, "memory.limit_in_bytes"));
    }
  }
  return std::min(bytes, allocated_bytes());
}

} // namespace

void keep_freed_memory(std::size_t bytes) {
  // When glibc frees a mapped block of up to 32 MiB, it keeps twice as much from then on, unless the user has set its
  // thresholds. The block is never touched, so it takes no memory.
  constexpr std::size_t most = 31U << 20U;
  void* volatile block = std::malloc(std::min(bytes / 2, most));
  std::free(block);
}

double usable_memory() {
  static const double usable = usable_bytes();
  return usable;
}

void require_memory(double bytes, const std::string& what, const char* remedy) {
  const double usable = usable_memory();
  if (bytes > usable) {
    throw InputError(concat(std::fixed, std::setprecision(usable < 1e9 ? 2 : 1), what, " needs an estimated ",
                            bytes / 1e9, " GB of memory, but there are ", usable / 1e9, " GB: ", remedy));
  }
}

} // namespace parareal
