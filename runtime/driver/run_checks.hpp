// Checks the arguments of a run before any work is done.
#pragma once

#include "parareal/communicators.hpp"
#include "parareal/options.hpp"
#include "parareal/problem.hpp"

namespace parareal {

/// Throws InputError unless the communicators can carry a run. It sends no message.
void require_usable(Communicators comms);

/// Returns the options with an adaptive solver's own tolerance as the relative one, unless they give a tolerance.
[[nodiscard]] Options with_solver_tolerance(Options options, const StepperFacts& stepping);

/// Throws the same InputError on all ranks unless the arguments of `run` are valid, suit each other, and are the same
/// on all ranks. `by_component` says that some rank has tolerances by component. All ranks must call it together.
/// `ranks` is the number of ranks that must each get a slice.
void check_run(Communicators comms, const Problem& problem, const Vector& state, std::span<const double> times,
               const Options& options, bool by_component, int ranks);

} // namespace parareal
