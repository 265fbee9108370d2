// Estimates the convergence from how the solvers respond to small disturbances on a few slices.
#pragma once

#include "runtime/study/convergence.hpp"
#include "runtime/study/sketch.hpp"

namespace parareal::study {

/// A solver that is made of calls on some rungs: the fine solver, a middle rung, or a cheap imitation of that.
struct Blend {
  std::vector<std::size_t> rungs{fine_rung};
  Vector weights{1}; ///< The result is the sum of the calls' results, times these.
};

/// One solve with a Blend.
struct BlendedSolve {
  std::size_t slice = 0;
  Blend blend{};
  Vector state{};  ///< The input, which the result replaces.
  double cost = 0; ///< The seconds of all of its calls.
  bool failed = false;
};
/// Makes all calls of these solves, on all ranks.
void solve_all(Crew& crew, std::span<BlendedSolve> solves);
/// The work of one solve with a blend, counted in fine solves.
[[nodiscard]] double work_of(const Crew& crew, const Blend& blend);

/// A sampled slice, on which the solver above the coarse one has run from the sketch's state.
struct Probe {
  double weight = 1; ///< As in Sample.
  BlendedSolve solve{};
};

/// The work that `respond` does for each probe, if it applies the blend to `depth` disturbed inputs.
[[nodiscard]] double work_of_responses(const Crew& crew, const Sketch& sketch, const Blend& blend, std::size_t depth);

/// What the probes have shown, as means over the run. The *defect* is the blend's result less the coarse solver's.
struct Responses {
  double first_defect = 0; ///< The size of the defect on the first slice, which often differs from the others.
  double defect = 0;       ///< The size of the defect on any other slice.
  /// Element 0 is the factor by which the defect responds if the defect itself is added to the input. Each further
  /// element is the factor for the response before it, as in the iterations of Parareal.
  Vector feeds{};
  Vector dampings{}; ///< For each of those disturbances, minus the logarithm of the coarse solver's gain on one slice.
  double growth_per_slice = 0; ///< The mean logarithm of those gains, which may be above 0 while no damping is below 0.
  double unknowns = 0;         ///< The numbers in a whole state.
};

/// Measures the responses to `depth` disturbances on each probe's slice, or to fewer if the budget runs out. It does
/// not set `first_defect`.
[[nodiscard]] Responses respond(Crew& crew, const Sketch& sketch, const std::vector<Probe>& probes, std::size_t depth);

/// Sets the `updates`, the `gain` and the `contraction` that the responses imply for a window of this many slices.
/// `growth` is the logarithm of the factor by which disturbances grow over the window.
void extrapolate(const Responses& responses, double growth, bool accelerated, std::size_t window,
                 Convergence& convergence);

/// From this `growth` on, a problem counts as one that amplifies its errors, as a chaotic one does.
inline constexpr double strong_growth = 7;

} // namespace parareal::study
