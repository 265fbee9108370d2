// How the fine and the coarse solver divide a time slice into steps.
#pragma once

#include "numerics/schemes/scheme.hpp"
#include "parareal/problem.hpp"

namespace parareal {

/// The time scheme and the number of equal steps with which a solver crosses one slice. It holds a count rather than a
/// step length, so that rounding cannot add or drop a step.
struct Stepping {
  Scheme scheme = Scheme::backward_euler;
  std::size_t steps = 1; ///< The number of time steps per slice.

  /// Returns the length of each time step in a slice of length `slice_length`.
  [[nodiscard]] double step(double slice_length) const { return slice_length / static_cast<double>(steps); }
  /// Returns the time after `taken` steps into the slice; `taken` may be fractional. A time within rounding error of a
  /// whole number is returned exactly, so a load that jumps on the hour does so however the run is sliced.
  [[nodiscard]] double time_in(const Slice& slice, double taken) const;
  /// For the scalar equation u' = −rate × u + load, returns the map from the start value to the end value that the
  /// steps of one slice give.
  [[nodiscard]] Affine across(double slice_length, double rate, double load) const;
  /// Returns the factor by which the steps of one slice multiply a mode, if the exact factor is exp(−z).
  [[nodiscard]] std::complex<double> factor(std::complex<double> z) const;
  /// Returns the number of implicit solves per slice: the steps times the scheme's implicit stages.
  [[nodiscard]] double solves() const { return static_cast<double>(steps * scheme.solves()); }
};

/// The kinds of coarse solver. docs/reference/coarse-solvers.md describes them.
enum class CoarseKind {
  stepped, ///< Takes plain steps of a time scheme, as the fine solver does.
  fitted,  ///< Takes a weighted sum of backward Euler steps, fitted to imitate the fine solver.
  reduced, ///< Takes the fine solver's own steps, but only on a few modes of a linear system.
  none,    ///< There is no coarse solver, as in sequential time stepping.
  ladder,  ///< Takes fewer steps of the fine solver's scheme, and adds a middle rung. docs/ladder.md describes it.
};

/// What sets one of a problem's cheaper solvers apart from the others.
struct CoarseSolve {
  std::size_t stride = 1; ///< The number of slices that it spans, which is above 1 only on the levels of `multilevel`.
  std::size_t steps = 1;  ///< It takes the place of `Discretisation::coarse.steps`, and differs only on a ladder.

  /// Orders solves, so that they can be the keys of a map.
  [[nodiscard]] bool operator<(const CoarseSolve& other) const {
    return std::pair(stride, steps) < std::pair(other.stride, other.steps);
  }
};

/// The time steps of the fine and the coarse solver, for a run whose slices are equally long.
struct Discretisation {
  Stepping fine; ///< The fine solver's time scheme and number of steps per slice.
  /// The coarse solver's time scheme and number of steps per slice. A fitted coarse solver uses the number as its count
  /// of backward Euler steps, and a reduced one uses neither.
  Stepping coarse;
  double slice_length = 0;               ///< The duration of each slice, in the problem's unit of time.
  CoarseKind kind = CoarseKind::stepped; ///< The kind of coarse solver.

  /// Returns whether the coarse solver takes time steps on the full system, and so needs a linear solver of its own.
  [[nodiscard]] bool takes_coarse_steps() const { return kind != CoarseKind::reduced && kind != CoarseKind::none; }
  /// Lists the step counts of the cheaper solvers, beginning with the coarse solver's. Only a ladder has several, and
  /// the list is empty unless the coarse solver takes time steps.
  [[nodiscard]] std::vector<std::size_t> coarse_step_counts() const;
  /// Returns the discretisation whose slices and coarse steps are those of this `solve`.
  [[nodiscard]] Discretisation for_solve(const CoarseSolve& solve) const {
    return {fine, {coarse.scheme, solve.steps}, static_cast<double>(solve.stride) * slice_length, kind};
  }
};

} // namespace parareal
