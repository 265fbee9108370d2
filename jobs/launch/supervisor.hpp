#pragma once

#include "jobs/launch/relay.hpp"

namespace parareal {

/// Starts the job's ranks with `mpiexec` and waits for their answer. With --restarts, it starts them again on the nodes
/// that are left whenever they end or fall silent without one. A failure that they report is never retried.
[[nodiscard]] TaskResult supervise(const Order& order, const std::vector<std::string>& mpiexec, const RunHooks& hooks);

} // namespace parareal
