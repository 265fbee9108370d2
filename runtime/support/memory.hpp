#pragma once

#include <cstddef>
#include <string>

namespace parareal {

/// The states that the kernel holds for this many slices on this many ranks.
[[nodiscard]] constexpr std::size_t states_held(std::size_t slices, std::size_t ranks) {
  return 8 * slices + 10 * ranks;
}

/// Throws InputError, with the estimate and the remedy, if `what` needs more memory than the machine has, or than
/// this process's control group or Slurm job allows.
void require_memory(double bytes, const std::string& what, const char* remedy);

} // namespace parareal
