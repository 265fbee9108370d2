// The kernel's entry point, on packed states. Most programs call `solve` in parareal.hpp instead.
#pragma once

#include "parareal/communicators.hpp"
#include "parareal/errors.hpp"
#include "parareal/problem.hpp"
#include "parareal/report.hpp"

namespace parareal {

/// Advances `state` from the first of `times` to the last. Collective: all ranks pass the same state, times and
/// options, and all get the end state. The observers are called on rank 0 of the time communicator.
/// On failure every rank throws the same InputError or RunError. A stopped run leaves no end state.
/// The tag changes with the layout of the types, so that a program built for another does not link or load.
[[nodiscard, gnu::abi_tag("v5")]] Report run(Communicators comms, Problem& problem, Vector& state,
                                             std::span<const double> times, Options options,
                                             const Observer& observer = {}, const SampleObserver& on_samples = {});

} // namespace parareal
