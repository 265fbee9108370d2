// Simulates a job with no call of its solvers, from what a record or an assessment says of them.
#pragma once

#include "simulator/placement.hpp"
#include "simulator/replay/source.hpp"

namespace parareal {

/// Throws InputError if the source cannot tell how a run with this plan would go. Call it before any long work.
void require_replayable(const ReplaySource& source, const Plan& plan);

/// Runs the real kernel on the platform, with the plan's ranks, slices, schedule and disturbances, and with a stand-in
/// for the solvers. Any costs in the plan replace the mean costs of the source.
[[nodiscard]] Record replay(const ReplaySource& source, const Plan& asked, const Platform& platform,
                            const Placement& placement);

} // namespace parareal
