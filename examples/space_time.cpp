// u_t = u_xx on a ring of length 2 pi, u(x, 0) = sin x, parallel in space and in time.
//   mpiexec -n 4 space_time     prints amplitude 0.37, which is exp(-1)
#include <cmath>
#include <cstdio>
#include <numbers>
#include <parareal/parareal.hpp>

namespace {

using State = std::vector<double>;
constexpr std::size_t points = 32;
constexpr double spacing = 2 * std::numbers::pi / points;

/// Advances this rank's half of the ring by `steps` explicit Euler steps. The other rank of `space` has the other half.
void diffuse(State& u, double duration, int steps, MPI_Comm space) {
  const int other = 1 - parareal::rank_in(space);
  for (int step = 0; step < steps; ++step) {
    std::array edges{u.front(), u.back()};
    MPI_Sendrecv_replace(edges.data(), 2, MPI_DOUBLE, other, 0, other, 0, space, MPI_STATUS_IGNORE);
    double left = edges[1];
    for (std::size_t i = 0; i < u.size(); ++i) {
      const double right = i + 1 < u.size() ? u[i + 1] : edges[0];
      const double change = duration / steps * (left - 2 * u[i] + right) / (spacing * spacing);
      left = u[i];
      u[i] += change;
    }
  }
}

} // namespace

int main() {
  const parareal::Environment mpi;

  // 1. Pairs of ranks share their slices. Each of the two holds half of the ring.
  const parareal::SpaceTimeSplit split(MPI_COMM_WORLD, 2);
  State u(points / 2);
  for (std::size_t i = 0; i < u.size(); ++i) {
    u[i] = std::sin(static_cast<double>(i) * spacing + std::numbers::pi * parareal::rank_in(split.space()));
  }

  // 2. The fine and the coarse solver exchange their edge values over the space communicator.
  const auto fine = [&](State& half, double t0, double t1) { diffuse(half, t1 - t0, 40, split.space()); };
  const auto coarse = [&](State& half, double t0, double t1) { diffuse(half, t1 - t0, 8, split.space()); };

  // 3. Both ranks of a pair must call each solver together, so the schedule is sync or pipelined.
  const auto result = parareal::solve(split, u, parareal::uniform_times(0, 1, 8), fine, coarse,
                                      {.schedule = parareal::Schedule::pipelined});
  if (parareal::rank_in(MPI_COMM_WORLD) == 0) {
    std::printf("amplitude %.2f after %zu iterations\n", result.state[points / 4], result.iterations);
  }
}
