// Every rank runs every test, so the tests use EXPECT and never return early.
#pragma once

#include "schedules.hpp"

#include <cmath>
#include <gtest/gtest.h>
#include <parareal/parareal.hpp>

extern std::size_t allocations;

namespace parareal {

inline int world_rank() { return rank_in(MPI_COMM_WORLD); }
inline int world_size() { return size_of(MPI_COMM_WORLD); }

/// u' = −u + t: exactly, and by one backward Euler step.
inline void exact_step(double& u, double t0, double t1) { u = t1 - 1 + (u - t0 + 1) * std::exp(t0 - t1); }
inline void rough_step(double& u, double t0, double t1) { u = (u + (t1 - t0) * t1) / (1 + t1 - t0); }
/// From u(0) = 1.
inline double solution(double t) { return t - 1 + 2 * std::exp(-t); }

} // namespace parareal
