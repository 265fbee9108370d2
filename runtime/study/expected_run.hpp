// Turns what an assessment has found into the costs and the log that a run is expected to have.
#pragma once

#include "runtime/study/middle_trials.hpp"

namespace parareal::study {

/// Fills in the assessment's slices, costs and rungs. `middle` is empty unless a middle rung was tried.
void describe_solvers(const Crew& crew, const FirstLook& look, const std::optional<MiddleTrials>& middle,
                      Assessment& assessment);

/// Fills in the log of an assessment whose costs are known. `keeps_times` is as in `Options::keep_times`, and `carries`
/// says that each window will end with a sweep that estimates its error.
void expect_log(const Crew& crew, const FirstLook& look, const Convergence& convergence, bool keeps_times, bool carries,
                Assessment& assessment);

} // namespace parareal::study
