// The entry point for states that are plain vectors of doubles. Most programs call `solve` in parareal.hpp instead.
#pragma once

#include "parareal/communicators.hpp"
#include "parareal/errors.hpp"
#include "parareal/problem.hpp"
#include "parareal/report.hpp"

namespace parareal {

/// Advances `state` from the first of `times` to the last. All ranks must call this together, with the same state,
/// times and options, and all get the end state. The observers are called on rank 0 of the time communicator.
/// On failure, every rank throws the same InputError or RunError. A run that `Options::stop` ends leaves no end state.
/// The ABI tag changes with the layout of the types, so a program that was built for another layout does not link or
/// load.
[[nodiscard, gnu::abi_tag("v7")]] Report run(Communicators comms, Problem& problem, Vector& state,
                                             std::span<const double> times, Options options,
                                             const Observer& observer = {}, const SampleObserver& on_samples = {});

} // namespace parareal
