// A rough solution from the coarse solver alone, along which an assessment takes its samples.
#pragma once

#include "runtime/study/crew.hpp"

namespace parareal::study {

/// A slice on which the costlier solvers are tried.
struct Sample {
  std::size_t slice = 0;
  double weight = 1; ///< The share of the sketched slices after the first that it stands for. The shares add up to 1.
};

/// The result of one sweep of the coarse solver, over the whole run or as much of it as the budget allowed.
struct Sketch {
  std::size_t rung = own_coarse; ///< The rung of the coarse solver.
  std::vector<Vector> states{};  ///< The initial state, and the end state of each slice that was crossed.
  Vector costs{};                ///< The cost of the coarse solver on each of those slices.

  /// The number of slices that were crossed.
  [[nodiscard]] std::size_t slices() const { return costs.size(); }
};

/// Crosses more slices, until the sketch has `slices` of them or the budget has only `reserve` left. Returns why the
/// coarse solver failed, if it did.
[[nodiscard]] Failure extend(Sketch& sketch, Crew& crew, std::size_t slices, double reserve);

/// Chooses up to `count` slices after the first. Half of the choice is even, and half follows how sharply the solution
/// bends, since solvers differ most where it does.
[[nodiscard]] std::vector<Sample> choose_samples(const Sketch& sketch, Crew& crew, std::size_t count);

/// Returns `state` with a small disturbance in the direction of `direction`. No number is disturbed below zero, which a
/// solver might refuse.
[[nodiscard]] Vector disturbed(Crew& crew, const Vector& state, const Vector& direction);

/// Carries a disturbance along the sketch with the coarse solver, for at most this much `work`. Returns the logarithm
/// of the factor by which it would have grown at the run's end, or 0 if it does not grow.
[[nodiscard]] double growth_of(const Sketch& sketch, Crew& crew, double work);

/// Returns a − b.
[[nodiscard]] Vector difference(const Vector& a, const Vector& b);

} // namespace parareal::study
