// Solves one window, and tries again in a safer way if an attempt fails.
#pragma once

#include "runtime/driver/run_context.hpp"

namespace parareal {

/// Runs Parareal over `count` slices from the slice `first`, and advances `state` from their start to their end. All
/// ranks must call it together. If the run is stopped, `state` stays as it was.
void run_window(RunContext& context, std::size_t first, std::size_t count, Vector& state);

} // namespace parareal
