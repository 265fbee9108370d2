// Iterations with and without secant acceleration, as JSON lines: mpiexec -n RANKS benchmark_acceleration SLICES
// With fewer than 40 slices, the explicit coarse solver of some problems overflows.
#include "black_boxes.hpp"
#include "parareal/parareal.hpp"

#include <iostream>

namespace {

using namespace parareal;

/// Solves one problem with and without acceleration. Prints a JSON line with both iteration counts, and with the
/// accelerated result's distance from the sequential one, as a multiple of the tolerance.
void compare(const black_boxes::BlackBox& box, Schedule schedule) {
  const auto fine = box.propagator(box.fine_steps);
  const auto run = [&](Schedule each, bool accelerate) {
    return solve(MPI_COMM_WORLD, box.initial, box.times, fine, box.propagator(box.coarse_steps),
                 {.schedule = each, .tolerance = box.tolerance, .tolerance_given = true, .accelerate = accelerate});
  };
  const auto plain = run(schedule, false);
  const auto accelerated = run(schedule, true);
  const Vector sequential = run(Schedule::sequential, false).state;
  double error = 0;
  for (std::size_t i = 0; i < sequential.size(); ++i) {
    error = std::max(error, std::abs(accelerated.state[i] - sequential[i]) / box.tolerance);
  }
  if (rank_in(MPI_COMM_WORLD) == 0) {
    std::cout << R"({"name": ")" << box.name << R"(", "schedule": ")" << name_of(schedule) << R"(", "plain": )"
              << plain.iterations << R"(, "accelerated": )" << accelerated.iterations << R"(, "error": )" << error
              << "}\n";
  }
}

} // namespace

int main(int argc, char** argv) {
  const Environment mpi;
  for (const black_boxes::BlackBox& box : black_boxes::all(argc > 1 ? std::stoul(argv[1]) : 64)) {
    for (const Schedule schedule : {Schedule::pipelined, Schedule::eager}) {
      compare(box, schedule);
    }
  }
}
