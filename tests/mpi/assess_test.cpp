// Tests that each kind of solver can be assessed from C++.
#include "fixtures.hpp"

namespace parareal {
namespace {

/// Takes backward Euler steps of u' = -u.
void decay_in_steps(Vector& u, double t0, double t1, std::size_t steps) {
  u[0] /= std::pow(1 + (t1 - t0) / static_cast<double>(steps), static_cast<double>(steps));
}

TEST(Assess, FindsTheIterationsOfAFineAndACoarseSolver) {
  const auto fine = [](Vector& u, double t0, double t1) { decay_in_steps(u, t0, t1, 100); };
  const auto coarse = [](Vector& u, double t0, double t1) { decay_in_steps(u, t0, t1, 1); };
  const std::vector<double> boundaries = uniform_times(0, 8, 64);
  const Assessment study = assess(MPI_COMM_WORLD, Vector{1}, boundaries, fine, coarse, 16, {.costs = {1e-3, 1e-5}});
  const auto iterations = static_cast<double>(solve(MPI_COMM_WORLD, Vector{1}, boundaries, fine, coarse).iterations);
  EXPECT_LE(study.iterations.low, iterations);
  EXPECT_GE(study.iterations.high, iterations);
  EXPECT_EQ(study.verdict, Verdict::pays);
}

TEST(Assess, KeepsToItsBudgetWithOneSolver) {
  const auto to_tolerance = [](Vector& u, double t0, double t1, double tolerance) {
    u[0] *= std::exp(t0 - t1) * (1 + tolerance / 2);
    count_steps(std::pow(tolerance, -0.4));
  };
  const std::vector<double> boundaries = uniform_times(0, 8, 16);
  const Options options{.costs = {.step = 1e-7}};
  for (const Assessment& study :
       {assess(MPI_COMM_WORLD, Vector{1}, boundaries, Stepper{decay_in_steps, 1000}, 8, options),
        assess(MPI_COMM_WORLD, Vector{1}, boundaries, Adaptive{to_tolerance, 1e-10}, 8, options)}) {
    EXPECT_LE(study.work, 8);
    EXPECT_GT(study.speedup.expected, 2);
    EXPECT_LT(study.speedup.expected, 16);
  }
}

} // namespace
} // namespace parareal
