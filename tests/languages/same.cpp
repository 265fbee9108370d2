// The problem that each language solves: uᵢ' = −(i + 1) uᵢ + cos t. It prints the iterations and the end state.
#include <cmath>
#include <cstdio>
#include <parareal/parareal.hpp>

int main() {
  const parareal::Environment mpi;
  const auto in_steps = [](int steps) {
    return [=](std::vector<double>& u, double t0, double t1) {
      const double dt = (t1 - t0) / steps;
      for (int step = 1; step <= steps; ++step) {
        for (std::size_t i = 0; i < u.size(); ++i) {
          u[i] = (u[i] + dt * std::cos(t0 + step * dt)) / (1 + dt * static_cast<double>(i + 1));
        }
      }
    };
  };
  const auto result =
      parareal::solve(MPI_COMM_WORLD, std::vector<double>(6, 1), parareal::uniform_times(0, 4, 16), in_steps(20),
                      in_steps(1), {.schedule = parareal::Schedule::sync, .tolerance = 1e-6});
  if (parareal::rank_in(MPI_COMM_WORLD) == 0) {
    std::printf("%zu\n", result.iterations);
    std::ranges::for_each(result.state, [](double value) { std::printf("%.17g\n", value); });
  }
}
