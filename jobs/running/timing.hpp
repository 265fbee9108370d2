// Measures how long the fine and the coarse solver take on this machine, from a few slices.
#pragma once

#include "jobs/equations/equations.hpp"
#include "jobs/planning/plan.hpp"

namespace parareal {

class Space;

/// A slice on which a solver is timed, and the state from which it starts.
struct TimedSlice {
  Vector state;
  Slice slice;
  bool whole = false;     ///< Whether a solve must run to its end, and may not be cut short and extrapolated.
  Space* space = nullptr; ///< The ranks that solve the slice together, if there are several.
};
using TimedSlices = std::vector<TimedSlice>;

/// Gives a stepper the coarse solver that a run would choose, and returns the steps of its rungs. It returns none for
/// any other problem, or if no coarse solver is stable.
[[nodiscard]] std::vector<std::size_t> choose_rungs(Problem& problem, const Equations& equations, const Plan& plan);
/// Picks the slices whose mean cost stands for the run's. That is the first slice, or several along the run if the cost
/// of a step depends on the state. The coarse solver provides their states.
[[nodiscard]] TimedSlices typical_slices(Problem& problem, const Equations& equations, const Plan& plan,
                                         Space* space = nullptr);
/// Picks the first slice and others ever further apart, for the iterative solver of a linear problem, whose steps get
/// cheaper as the solution grows smooth. Each starts from a result of the fine solver, as in a run.
[[nodiscard]] TimedSlices slices_along_run(Problem& problem, const Equations& equations, const Plan& plan);
/// Interpolates one of the `values` for each of the `slices` to a value for every slice, as `Costs::profile` has.
[[nodiscard]] Vector profile_through(const TimedSlices& slices, const Vector& values);

/// Returns the mean real seconds of a fine solve on these slices, each as a batch of `batch` copies. A solve that takes
/// longer than `budget` seconds is cut short, and its time is extrapolated.
[[nodiscard]] double time_fine(Problem& problem, const TimedSlices& slices, std::size_t batch, double budget);
/// Returns the median of three calls of `time_fine`.
[[nodiscard]] double typical_fine(Problem& problem, const TimedSlices& slices, std::size_t batch, double budget);
/// Returns the mean real seconds of a coarse solve on these slices.
[[nodiscard]] double time_coarse(Problem& problem, const TimedSlices& slices);
/// Returns the mean real seconds of a stepper's call with this many steps on these slices.
[[nodiscard]] double time_steps(Problem& problem, const TimedSlices& slices, std::size_t steps);

/// Measures all costs of the plan's solvers, from a few steps on one core.
[[nodiscard]] Costs time_solvers(Problem& problem, const Equations& equations, const Plan& plan);

} // namespace parareal
