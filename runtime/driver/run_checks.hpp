// Checks the arguments of a run before any work is done.
#pragma once

#include "parareal/communicators.hpp"
#include "parareal/options.hpp"
#include "parareal/problem.hpp"

namespace parareal {

/// Throws the same InputError on all ranks unless the arguments of `run` are valid, suit each other, and are the same
/// on all ranks. `by_component` says that some rank has tolerances by component. All ranks must call it together.
void check_run(Communicators comms, const Problem& problem, const Vector& state, std::span<const double> times,
               const Options& options, bool by_component);

} // namespace parareal
