// A forced decay u' = -u + cos t, u(0) = 0.5, for real and on a simulated cluster. Both print u(10) = -0.692.
//   mpiexec -n 2 own_simulation
//   parareal simulate --program own_simulation --cost-fine 60 --cost-coarse 0.5 --jitter 0.2 --schedule eager
#include <cmath>
#include <cstdio>
#include <parareal/parareal.hpp>

int main() {
  const parareal::Environment mpi;

  // 1. The fine solver polls between steps, so that messages move and the eager schedule can restart a stale solve.
  const auto fine = [](double& u, double t0, double t1, parareal::Poll& poll) {
    constexpr double steps = 100;
    const double dt = (t1 - t0) / steps;
    for (int step = 0; step < steps && poll(step / steps); ++step) {
      u = (u * (1 - dt / 2) + dt * std::cos(t0 + (step + 0.5) * dt)) / (1 + dt / 2);
    }
  };
  const auto coarse = [](double& u, double t0, double t1) { u = (u + (t1 - t0) * std::cos(t1)) / (1 + t1 - t0); };

  // 2. There is at least one slice for each rank, so that one build serves every cluster size.
  const auto slices = static_cast<std::size_t>(std::max(32, parareal::size_of(MPI_COMM_WORLD)));
  const auto result = parareal::solve(MPI_COMM_WORLD, 0.5, parareal::uniform_times(0, 10, slices), fine, coarse);
  if (parareal::rank_in(MPI_COMM_WORLD) == 0) {
    std::printf("u(10) = %.3f after %zu iterations\n", result.state, result.iterations);
  }
}
