// What --auto chooses. docs/convergence.md gives the rules.
#pragma once

#include "jobs/planning/forecast.hpp"

namespace parareal {

/// Builds the basis of this job's reduced G, with no more than its `most_modes`.
using BasisTrial = std::function<BasisFacts(const JobSpec&)>;

/// The job with the G, the acceleration, the schedule and the solver that the model finds fastest, and with the reason.
/// If that is a reduced G, `try_basis` was last called for it. `states` are those that fit in a rank's memory.
[[nodiscard]] JobSpec chosen(JobSpec job, const Setup& setup, const Network& network, const BasisTrial& try_basis,
                             double states = HUGE_VAL);

/// For a job without --auto: a note if that would gain much.
[[nodiscard]] std::optional<std::string> hint_at_auto(const JobSpec& job, const Setup& setup, const Network& network);

} // namespace parareal
