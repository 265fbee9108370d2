// Solves one black box in 64 slices, with 100 fine steps that cost 0.14 s each. benchmarks/replay.py and
// benchmarks/assess.py run it as a --program.
//   benchmark_box NUMBER ladder|pair|polling
// The 12 tuned boxes have the numbers from 0, and the other boxes follow. "pair" brings a fine and a coarse solver in
// place of a stepper, and "polling" does the same with a fine solver that can be interrupted.
#include "other_boxes.hpp"
#include "parareal/parareal.hpp"

#include <cstdio>

int main(int argc, char** argv) {
  using namespace parareal;
  constexpr int fine_steps = 100;
  constexpr double step_cost = 0.14;
  const Environment mpi;
  const std::vector<std::string> words(argv + 1, argv + argc);
  std::vector<black_boxes::BlackBox> boxes = black_boxes::all(64);
  std::ranges::copy(black_boxes::others(64), std::back_inserter(boxes));
  const black_boxes::BlackBox& box = boxes.at(std::stoul(words.at(0)));
  if (rank_in(MPI_COMM_WORLD) == 0) {
    std::puts(box.name.c_str());
    (void)std::fflush(stdout);
  }
  Options options{.tolerance = box.tolerance,
                  .costs = {fine_steps * step_cost, box.coarse_steps * step_cost},
                  .tolerance_given = true};
  const auto advance = [&](Vector& u, double t0, double t1, std::size_t steps) {
    box.propagator(static_cast<int>(steps))(u, t0, t1);
  };
  const auto polling = [&](Vector& u, double t0, double t1, Poll& poll) {
    for (int i = 0; i < fine_steps && poll(static_cast<double>(i) / fine_steps); ++i) {
      box.step(u, t0 + i * (t1 - t0) / fine_steps, (t1 - t0) / fine_steps);
    }
  };
  if (words.at(1) == "ladder") {
    options.costs = {.step = step_cost};
    (void)solve(MPI_COMM_WORLD, box.initial, box.times, Stepper{advance, fine_steps}, options);
  } else if (words.at(1) == "polling") {
    (void)solve(MPI_COMM_WORLD, box.initial, box.times, polling, box.propagator(box.coarse_steps), options);
  } else {
    (void)solve(MPI_COMM_WORLD, box.initial, box.times, box.propagator(fine_steps), box.propagator(box.coarse_steps),
                options);
  }
}
