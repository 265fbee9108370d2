// Measures the ladder on the black boxes, with 100 fine steps and one slice for each rank. Every step costs 0.14 s.
//   parareal simulate --program build/benchmarks/benchmark_ladder --ranks 64 -- [tuned|others [SCHEDULE [SHARE
//   [alone]]]]
// SHARE is the error share, and "alone" leaves out plain Parareal. benchmarks/ladder.py runs it, and prints the figures
// of docs/ladder.md.
#include "other_boxes.hpp"
#include "parareal/parareal.hpp"

#include <cstdio>

namespace {

using namespace parareal;

constexpr int fine_steps = 100;
constexpr double step_cost = 0.14;

/// Returns the slice ends of a sequential run with so many steps on each slice.
std::vector<Vector> sequential_ends(const black_boxes::BlackBox& box, int steps) {
  std::vector<Vector> ends{box.initial};
  for (std::size_t i = 1; i < box.times.size(); ++i) {
    box.propagator(steps)(ends.emplace_back(Vector(ends.back())), box.times[i - 1], box.times[i]);
  }
  return ends;
}

/// Returns the largest difference of any number in two lists of states.
double distance(const std::vector<Vector>& a, const std::vector<Vector>& b) {
  double largest = 0;
  for (std::size_t i = 0; i < a.size(); ++i) {
    for (std::size_t j = 0; j < a[i].size(); ++j) {
      largest = std::max(largest, std::abs(a[i][j] - b[i][j]));
    }
  }
  return largest;
}

/// Solves one problem with the ladder, and with plain Parareal and its hand-picked coarse solver. Prints a JSON line.
void compare(const black_boxes::BlackBox& box, Schedule schedule, double error_share, bool with_plain) {
  Options options{.schedule = schedule, .costs = {.step = step_cost}, .error_share = error_share};
  options.tolerance = error_share > 0 ? options.tolerance : box.tolerance;
  options.tolerance_given = error_share == 0;
  const auto advance = [&](Vector& u, double t0, double t1, std::size_t steps) {
    box.propagator(static_cast<int>(steps))(u, t0, t1);
  };
  std::vector<Vector> ends;
  const auto ladder = solve(MPI_COMM_WORLD, box.initial, box.times, Stepper{advance, fine_steps}, options,
                            {.observer = [&](const Vector& u, double) { ends.push_back(u); }});
  const auto plain = !with_plain ? ladder
                                 : solve(MPI_COMM_WORLD, box.initial, box.times, box.propagator(fine_steps),
                                         box.propagator(box.coarse_steps),
                                         {.schedule = schedule,
                                          .tolerance = ladder.tolerance,
                                          .costs = {fine_steps * step_cost, box.coarse_steps * step_cost},
                                          .tolerance_given = true});
  if (rank_in(MPI_COMM_WORLD) != 0) {
    return;
  }
  const std::vector<Vector> wanted = sequential_ends(box, fine_steps);
  const double sequential = static_cast<double>(ladder.slices) * fine_steps * step_cost;
  std::printf(
      R"({"name": "%s", "ladder": %.3g, "plain": %.3g, "fine_rounds": %zu, "middle_rounds": %zu, "coarse_steps": %zu, )"
      R"("order": %zu, "tolerance": %.2g, "error": %.2g, "fine_error": %.2g, "warnings": %zu)",
      box.name.c_str(), sequential / ladder.seconds, sequential / plain.seconds, ladder.iterations,
      ladder.ladder.middle_rounds, ladder.ladder.coarse_steps, ladder.ladder.order, ladder.tolerance,
      distance(ends, wanted), distance(wanted, sequential_ends(box, 16 * fine_steps)), ladder.warnings.size());
  for (const Activity activity : {Activity::fine, Activity::middle, Activity::coarse, Activity::search}) {
    std::printf(R"(, "%s": %.2f)", activity_names.at(static_cast<std::size_t>(activity)),
                ladder.timelines.back().total(activity) / ladder.seconds);
  }
  std::puts("}");
}

} // namespace

int main(int argc, char** argv) {
  const Environment mpi;
  const std::vector<std::string> words(argv + 1, argv + argc);
  const auto slices = static_cast<std::size_t>(size_of(MPI_COMM_WORLD));
  for (const auto& box : argc > 1 && words[0] == "others" ? black_boxes::others(slices) : black_boxes::all(slices)) {
    compare(box, schedule_named(argc > 2 ? words[1] : "pipelined"), argc > 3 ? std::stod(words[2]) : 0, argc <= 4);
  }
}
