// u' = -u, u(0) = 1, up to t = 2.
//   mpiexec -n 2 minimal        prints u(2) = 0.1353
#include <cstdio>
#include <parareal/parareal.hpp>

int main() {
  const parareal::Environment mpi;
  using State = std::vector<double>;

  const auto fine = [](State& u, double t0, double t1) {
    for (int step = 0; step < 1000; ++step) {
      u[0] -= (t1 - t0) / 1000 * u[0];
    }
  };
  const auto coarse = [](State& u, double t0, double t1) { u[0] /= 1 + (t1 - t0); };

  const auto result = parareal::solve(MPI_COMM_WORLD, State{1}, parareal::uniform_times(0, 2, 16), fine, coarse);
  if (parareal::rank_in(MPI_COMM_WORLD) == 0) {
    std::printf("u(2) = %.4f after %zu iterations\n", result.state[0], result.iterations);
  }
}
