// Times messages between real ranks, for a calibration.
#pragma once

#include "jobs/planning/measurements.hpp"
#include "parareal/communicators.hpp"

namespace parareal {

/// Times messages of several sizes, including a state's, between rank 0 and `peer`. A `peer` of 0 means that there is
/// none, and gives no times. All ranks must call this.
[[nodiscard]] std::vector<MessageTime> measure_messages(MPI_Comm world, int peer, std::size_t state_bytes);

} // namespace parareal
