// Starts a run's ranks as child processes, and starts them again after the loss of a rank or a node.
#pragma once

#include "jobs/launch/relay.hpp"

namespace parareal {

/// Starts ranks for the order with the command `mpiexec`, and returns their result or throws what they threw. With
/// --restarts, it starts them again on the nodes that are left whenever they end or fall silent without a reply. A
/// failure that they report is never retried.
[[nodiscard]] TaskResult supervise(const Order& order, const std::vector<std::string>& mpiexec, const RunHooks& hooks);

} // namespace parareal
