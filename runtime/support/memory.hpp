#pragma once

#include "parareal/options.hpp"
#include "runtime/support/secant.hpp"

#include <cstddef>
#include <string>

namespace parareal {

/// The states that the kernel holds for this many slices on this many ranks.
[[nodiscard]] inline std::size_t states_held(std::size_t slices, std::size_t ranks, const Options& options) {
  const bool accelerated = options.accelerate && rules_of(options.schedule).parallel();
  const std::size_t on_levels = 4 * slices / (options.coarsening - 1) + 8 * ranks;
  return (8 + (accelerated ? 2 * Secant::most_pairs : 0)) * slices + (accelerated ? 14 : 10) * ranks +
         (rules_of(options.schedule).has_levels() ? on_levels : 0);
}

/// What the machine has, or less if this process's control group or Slurm job allows less.
[[nodiscard]] double usable_memory();

/// Throws InputError, with the estimate and the remedy, if `what` needs more than that.
void require_memory(double bytes, const std::string& what, const char* remedy);

} // namespace parareal
