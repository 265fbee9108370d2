// Measures a problem's costs and the network on real ranks, for a calibration.
#pragma once

#include "jobs/planning/measurements.hpp"
#include "parareal/communicators.hpp"

namespace parareal {

/// Times the request's solvers with all ranks busy, and times messages within and between nodes. It runs no Parareal
/// iteration. It is collective, and the result is on rank 0.
[[nodiscard]] Measurements measure_machine(MPI_Comm world, const Request& request);

/// Times only the solvers, with all ranks busy. It is collective.
[[nodiscard]] MeasuredCost measure_costs(MPI_Comm world, const Request& request);

} // namespace parareal
