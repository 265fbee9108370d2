// Searches for the fewest steps with which a stepper crosses a slice stably.
#pragma once

#include "parareal/problem.hpp"

#include <optional>
#include <string>

namespace parareal {

/// How a search calls the stepper and measures states. All parts of a distributed state get the same answers.
struct StepperProbe {
  /// Advances a state over the slice with so many steps. Returns false if that throws, or gives NaN or infinity.
  std::function<bool(Vector& state, std::size_t steps)> advance;
  /// The largest of a value over all parts of the state.
  std::function<double(double)> largest = [](double value) { return value; };
  bool may_disturb = true; ///< Whether a state may be changed number by number.
};

/// Tests the stepper with this many steps from the state `start`. If it is unfit to be a coarse solver, this returns
/// the reason, as the end of a sentence that begins with "it".
[[nodiscard]] std::optional<std::string> instability(const StepperProbe& probe, const Vector& start, std::size_t steps);

/// What a search for stable steps has found.
struct StableSteps {
  std::size_t steps = 0; ///< The fewest steps that passed, or 0 if none did.
  std::string rejected;  ///< What was wrong with the last count that failed, such as "with 4 steps it fails".
};

/// Tries 1, 2, 3, 4, 6, 8, 12, … steps, up to `most_steps`, and returns the first count that shows no `instability`.
[[nodiscard]] StableSteps find_stable_steps(const StepperProbe& probe, const Vector& start, std::size_t most_steps);

/// Returns "1 step" or "N steps".
[[nodiscard]] std::string steps_text(std::size_t steps);

} // namespace parareal
