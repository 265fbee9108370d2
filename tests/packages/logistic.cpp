// A user's solver with no coarse solver: the midpoint rule for u' = u (1 - u). It fails if it misses the exact
// solution.
#include <cmath>
#include <cstdio>
#include <parareal/parareal.hpp>

int main() {
  const parareal::Environment mpi;
  const auto advance = [](double& u, double t0, double t1, std::size_t steps) {
    const double step = (t1 - t0) / static_cast<double>(steps);
    for (std::size_t taken = 0; taken < steps; ++taken) {
      const double middle = u + step / 2 * u * (1 - u);
      u += step * middle * (1 - middle);
    }
  };
  const auto result =
      parareal::solve(MPI_COMM_WORLD, 0.1, parareal::uniform_times(0, 4, 16), parareal::Stepper{advance, 100});

  const double error = std::abs(result.state - 1 / (1 + 9 * std::exp(-4.0)));
  if (parareal::rank_in(MPI_COMM_WORLD) == 0) {
    std::printf("u(4) = %.6f, with an error of %.1e\n", result.state, error);
  }
  return error < 1e-6 ? 0 : 1;
}
