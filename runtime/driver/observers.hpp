// Brings a window's results from all ranks to the user's observers on rank 0.
#pragma once

#include "runtime/driver/run_context.hpp"
#include "runtime/iteration/block.hpp"
#include "runtime/support/partition.hpp"

namespace parareal {

/// Streams the end states of a window's slices to the observers, one at a time, until the run is stopped. If
/// `with_samples` is set, the fine solver's samples go with them. `block` holds this rank's slices, and `buffer` has
/// the size of a state. All ranks must call it together, and all throw if an observer does.
void show_to_observers(RunContext& context, const Partition& partition, Block& block, Vector& buffer,
                       bool with_samples);

} // namespace parareal
