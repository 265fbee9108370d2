// The entry point for states that are plain vectors of doubles. Most programs call `solve` in parareal.hpp instead.
#pragma once

#include "parareal/assessment.hpp"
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
[[nodiscard, gnu::abi_tag("v8")]] Report run(Communicators comms, Problem& problem, Vector& state,
                                             std::span<const double> times, Options options,
                                             const Observer& observer = {}, const SampleObserver& on_samples = {});

/// Says whether `run` would pay with these arguments, from at most as much work as `budget` fine solves of one slice.
/// All ranks must call this together. They share the work, and all get the result. `progress` is called on rank 0. On
/// failure, and if the budget is too small, every rank throws the same InputError or RunError.
[[nodiscard, gnu::abi_tag("v8")]] Assessment assess(Communicators comms, Problem& problem, const Vector& state,
                                                    std::span<const double> times, const Options& options,
                                                    double budget, const AssessmentProgress& progress = {});

} // namespace parareal
