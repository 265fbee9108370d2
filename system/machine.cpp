#include "system/machine.hpp"

#include "numerics/io/words.hpp"
#include "numerics/sparse/batch_kernel.hpp"
#include "system/json.hpp"
#include "system/variables.hpp"

#include <array>
#include <fstream>
#include <sched.h>
#include <sys/resource.h>
#include <unistd.h>

namespace parareal {
namespace {

std::string processor_name() {
  std::ifstream file("/proc/cpuinfo");
  for (std::string line; std::getline(file, line);) {
    if (line.starts_with("model name")) {
      return std::string(trimmed(std::string_view(line).substr(line.find(':') + 1)));
    }
  }
  return "";
}

} // namespace

void describe(const JsonNode& json, Machine& machine) {
  json("name", machine.name);
  json("processor", machine.processor);
  json("cores", machine.cores);
  json("simd", machine.simd);
}

std::string host_name() {
  std::array<char, 256> name{};
  gethostname(name.data(), name.size() - 1);
  return name.data();
}

Machine this_machine() { return {host_name(), processor_name(), core_count(), simd_level()}; }

std::size_t core_count() {
  cpu_set_t cores;
  const auto bound = static_cast<std::size_t>(sched_getaffinity(0, sizeof cores, &cores) == 0 ? CPU_COUNT(&cores) : 1);
  const std::size_t allocated = count_in_variable("SLURM_CPUS_ON_NODE"); // Not every cluster binds jobs to cores.
  return allocated == 0 ? bound : std::min(bound, allocated);
}

std::size_t peak_memory() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return static_cast<std::size_t>(usage.ru_maxrss) * 1024;
}

} // namespace parareal
