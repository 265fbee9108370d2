// A small problem with a known solution, and helpers, for the MPI tests. Every rank runs every test, so the tests use
// EXPECT and never return early.
#pragma once

#include "schedules.hpp"

#include <cmath>
#include <gtest/gtest.h>
#include <numeric>
#include <parareal/parareal.hpp>

extern std::size_t allocations; ///< The number of calls to `operator new` in this process so far. main.cpp counts them.

namespace parareal {

inline int world_rank() { return rank_in(MPI_COMM_WORLD); }
inline int world_size() { return size_of(MPI_COMM_WORLD); }

/// Returns the largest difference of any number in two states.
inline double distance(const Vector& a, const Vector& b) {
  return std::transform_reduce(
      a.begin(), a.end(), b.begin(), 0.0, [](double x, double y) { return std::max(x, y); },
      [](double x, double y) { return std::abs(x - y); });
}

/// Advances u' = −u + t exactly from `t0` to `t1`. It is the tests' usual fine solver.
inline void exact_step(double& u, double t0, double t1) { u = t1 - 1 + (u - t0 + 1) * std::exp(t0 - t1); }
/// Advances u' = −u + t from `t0` to `t1` by one backward Euler step. It is the tests' usual coarse solver.
inline void rough_step(double& u, double t0, double t1) { u = (u + (t1 - t0) * t1) / (1 + t1 - t0); }
/// Returns the exact solution of u' = −u + t with u(0) = 1.
inline double solution(double t) { return t - 1 + 2 * std::exp(-t); }

} // namespace parareal
