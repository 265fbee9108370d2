#include "runtime/support/memory.hpp"

#include "parareal/errors.hpp"
#include "runtime/support/text.hpp"

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <iomanip>
#include <unistd.h>

namespace parareal {
namespace {

double usable_bytes() {
  double bytes = static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  std::ifstream groups("/proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {
    // Slurm sets its limit on the job's group, some levels above the task's.
    for (std::filesystem::path group = line.starts_with("0::/") ? line.substr(3) : ""; !group.empty();
         group = group == "/" ? "" : group.parent_path()) {
      if (double limit = 0; std::ifstream("/sys/fs/cgroup" + group.string() + "/memory.max") >> limit) {
        bytes = std::min(bytes, limit);
      }
    }
  }
  return bytes;
}

} // namespace

void require_memory(double bytes, const std::string& what, const char* remedy) {
  static const double usable = usable_bytes();
  if (bytes > usable) {
    throw InputError(concat(std::fixed, std::setprecision(1), what, " needs an estimated ", bytes / 1e9,
                            " GB of memory, but there are ", usable / 1e9, " GB: ", remedy));
  }
}

} // namespace parareal
