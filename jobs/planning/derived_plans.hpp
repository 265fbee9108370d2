// Plans for the side runs that serve another run: simulating it, checking it, and estimating its error.
#pragma once

#include "jobs/planning/memory.hpp"

namespace parareal {

/// Returns the plan by which one process of this machine computes a run, for a simulation or an analysis. The iterates
/// are the same with any sparse solver and split, so it has whole states, and the direct solver wherever that fits.
[[nodiscard]] Plan for_one_process(Plan plan, const Equations& equations);

/// Returns the plan for replaying a real run with its own costs and options, and with messages of `state_bytes` unless
/// the run had a payload. The caller adds the ranks and the slices.
[[nodiscard]] Plan replaying_unchanged(const Plan& real, std::size_t state_bytes);

/// Returns the plan for stepping through the same slices with the fine solver alone, as --verify does.
[[nodiscard]] Plan stepping_sequentially(Plan plan);

/// Returns the plan for solving again with half the fine step, as --estimate-error does. It has no costs, disturbances
/// or checkpoints.
[[nodiscard]] Plan with_half_fine_step(const Plan& plan);

} // namespace parareal
