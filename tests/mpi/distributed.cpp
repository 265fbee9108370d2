// Runs Parareal with checkpoints on a state that is divided between two ranks. Prints the result's distance from the
// sequential solution, and the number of fine solves.
//   distributed DIRECTORY SCHEDULE MAX_ITERATIONS SECONDS_PER_SLICE
#include <cmath>
#include <cstdio>
#include <parareal/parareal.hpp>

int main(int argc, char** argv) {
  const parareal::Environment mpi;
  const std::vector<std::string> words(argv, argv + argc);
  const parareal::SpaceTimeSplit split(MPI_COMM_WORLD, 2);
  const int part = parareal::rank_in(split.space());

  // Part 0 drives part 1, but only after the first slice. Part 1 of the second slice's input is thus the same in all
  // iterations, and its result is not.
  const auto advance = [&](double& u, double t0, double t1, int steps) {
    for (int step = 0; step < steps; ++step) {
      double other = u;
      MPI_Sendrecv_replace(&other, 1, MPI_DOUBLE, 1 - part, 0, 1 - part, 0, split.space(), MPI_STATUS_IGNORE);
      const double load = part == 0 ? std::cos(t0) : (t0 > 0 ? other : 0);
      u += (t1 - t0) / steps * (load - u);
    }
  };
  const auto fine = [&](double& u, double t0, double t1) { advance(u, t0, t1, 20); };
  const auto coarse = [&](double& u, double t0, double t1) { advance(u, t0, t1, 1); };

  const std::vector<double> times = parareal::uniform_times(0, 4, 12);
  const double initial = part == 0 ? 3 : 0;
  std::vector<double> sequential{initial};
  for (std::size_t i = 1; i < times.size(); ++i) {
    fine(sequential.emplace_back(double{sequential.back()}), times[i - 1], times[i]);
  }

  const parareal::Options options{.schedule = parareal::schedule_named(words.at(2)),
                                  .tolerance = 1e-9,
                                  .max_iterations = std::stoul(words.at(3)),
                                  .costs = {.fine = std::stod(words.at(4))},
                                  .checkpoint = {.directory = words.at(1), .resume = true, .interval = 0},
                                  .coarsening = 2,
                                  .levels = 4};
  const auto result = parareal::solve(split, initial, times, fine, coarse, options);
  double error = std::abs(result.state - sequential.back());
  MPI_Allreduce(MPI_IN_PLACE, &error, 1, MPI_DOUBLE, MPI_MAX, MPI_COMM_WORLD);
  if (parareal::rank_in(MPI_COMM_WORLD) == 0) {
    std::printf("%g %zu\n", error, result.fine_solves);
    std::ranges::for_each(result.warnings, [](const std::string& warning) { std::puts(warning.c_str()); });
  }
}
