#pragma once

#include "jobs/planning/measurements.hpp"
#include "jobs/request/request.hpp"
#include "parareal/communicators.hpp"

namespace parareal {

/// Times the job's propagators with all ranks busy, and messages within and between nodes. Collective;
/// the result is on rank 0. It runs no Parareal iteration.
[[nodiscard]] Measurements measure_machine(MPI_Comm world, const JobSpec& spec);

} // namespace parareal
