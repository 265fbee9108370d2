#pragma once

#include "jobs/equations/equations.hpp"

namespace parareal {

/// A slice, and a state to start it from.
struct Trial {
  Vector state;
  Slice slice;
  bool whole = false;     ///< it is never cut short
  Space* space = nullptr; ///< whose ranks solve it together, if there are several
};
using Trials = std::vector<Trial>;
/// The job's first slice; or several along the run, if the cost of a step depends on the state.
[[nodiscard]] Trials trials_of(Problem& problem, const Setup& setup, const JobSpec& spec, Space* space = nullptr);
/// For the iterative solver of a linear problem, whose steps get cheaper as the solution grows smooth: whole slices,
/// the first one and others ever further apart. Each starts from a result of F, as in a run.
[[nodiscard]] Trials trials_along(Problem& problem, const Setup& setup, const JobSpec& spec);
/// A `Costs::profile` through a value for each of those trials.
[[nodiscard]] Vector profile_through(const Trials& trials, const Vector& values);
/// Moves the profile's mean over this many slices into the costs of F.
void normalise_profile(Costs& costs, std::size_t slices);

/// Real seconds of one fine solve of `slices` slices together, and of one coarse solve: the means over the trials.
[[nodiscard]] double time_fine(Problem& problem, const Trials& trials, std::size_t slices);
[[nodiscard]] double time_coarse(Problem& problem, const Trials& trials);

/// The median of three fine solves, each cut short after `budget` seconds.
[[nodiscard]] double typical_fine(Problem& problem, const Trials& trials, std::size_t slices, double budget);

/// The table for `Costs::batch`, up to the job's slices per rank if F `batches`. `seconds` is asked once for each width
/// that the job's solver has.
[[nodiscard]] std::vector<double> batch_costs(const JobSpec& spec, bool batches,
                                              const std::function<double(std::size_t)>& seconds);

/// The job's costs on this machine, from a few steps on one core.
[[nodiscard]] Costs measure_costs(Problem& problem, const Setup& setup, const JobSpec& spec);

} // namespace parareal
