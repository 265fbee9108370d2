// Places an adaptive solver's slices so that they cost about the same. docs/reference/adaptive.md gives the method.
#pragma once

#include "runtime/kernel/pacer.hpp"

#include <filesystem>

namespace parareal {

/// How the sweep that places the slices calls the solver.
struct SweepSolver {
  Communicators comms;
  Problem& problem;
  Pacer& pacer;
  std::size_t rung; ///< The rung of the coarse solver.
};

/// What a sweep has found.
struct SlicePlacement {
  Vector times{};      ///< The new slice boundaries.
  bool can_pay = true; ///< It is false if the solver's cost hardly depends on its tolerance.
  std::string note{};  ///< A sentence for the user on what was found.
  Failure failure{};   ///< Why the sweep failed, in which case the rest means nothing.
};

/// Sweeps from `state` over the slices that `times` bounds, and measures the effort of each: the steps that the solver
/// counts, or else its time. All ranks must call it together. The first ranks in time do the work, and all get the
/// result.
[[nodiscard]] SlicePlacement place_slices(const SweepSolver& solver, const Vector& state,
                                          std::span<const double> times);

/// Saves the placed boundaries in a checkpoint's directory. Its slices are of use only with exactly these.
void save_placed_times(const std::filesystem::path& directory, const Vector& times);
/// Reads what `save_placed_times` has saved. Throws InputError if that is missing or damaged.
[[nodiscard]] Vector load_placed_times(const std::filesystem::path& directory);

} // namespace parareal
