#pragma once

#include "jobs/measurements.hpp"
#include "jobs/spec.hpp"

namespace parareal {

/// Times the job's propagators with all ranks busy, and messages within and between nodes. Collective over
/// MPI_COMM_WORLD; the result is on rank 0. It runs no Parareal iteration.
[[nodiscard]] Measurements measure_machine(const JobSpec& spec);

} // namespace parareal
