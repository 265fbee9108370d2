// Estimates the memory that a run needs, so that a run which is too large is refused before it allocates.
#pragma once

#include "parareal/options.hpp"
#include "runtime/support/secant.hpp"

#include <cstddef>
#include <string>

namespace parareal {

/// The states that the kernel holds for each slice, without acceleration and levels.
inline constexpr std::size_t states_per_slice = 8;

/// Estimates how many state vectors the iteration keeps in memory, in total, for `slices` slices that are spread over
/// `ranks` ranks. It does not count what the problem's solvers keep. `ladder` says that the solver is a stepper.
[[nodiscard]] inline std::size_t states_held(std::size_t slices, std::size_t ranks, const Options& options,
                                             bool ladder = false) {
  const bool parallel = rules_of(options.schedule).parallel();
  const bool accelerated = (options.accelerate || ladder) && parallel;
  const std::size_t on_levels = 4 * slices / (options.coarsening - 1) + 8 * ranks;
  // A ladder has a second block, a first guess, and the secant pairs of the upper rung.
  const std::size_t on_ladder = (states_per_slice + 1 + 2 * Secant::most_upper_pairs) * slices + 12 * ranks;
  return (states_per_slice + (accelerated ? 2 * Secant::most_pairs : 0)) * slices + (accelerated ? 19 : 15) * ranks +
         (rules_of(options.schedule).has_levels() ? on_levels : 0) + (ladder && parallel ? on_ladder : 0);
}

/// Encourages the allocator to keep freed memory of about this many bytes, in place of returning it to the system. A
/// solver's temporary arrays would otherwise be mapped anew in each step, whenever they lie at the top of the heap.
void keep_freed_memory(std::size_t bytes);

/// The bytes of physical memory that the machine has, or fewer if this process's control group or Slurm job allows
/// fewer.
[[nodiscard]] double usable_memory();

/// Throws InputError if `bytes` is more than `usable_memory()`. The message says that `what` needs so much memory, and
/// suggests the `remedy`.
void require_memory(double bytes, const std::string& what, const char* remedy);

} // namespace parareal
