// Tests the rows that a fine solver hands to `emit`.
#include "fixtures.hpp"

#include <filesystem>
#include <unistd.h>

namespace parareal {
namespace {

const std::vector<double> times = uniform_times(0, 4, 16);

/// The fixtures' exact solver, which emits each eighth of a time unit, the later one first.
void emitting_step(double& u, double t0, double t1) {
  double middle = u;
  exact_step(middle, t0, t0 + 0.125);
  exact_step(u, t0, t1);
  emit(t1, u);
  emit(t0 + 0.125, middle);
}

void expect_all_rows(const Result<double>& result, double within) {
  EXPECT_EQ(result.t.size(), 32) << name_of(result.schedule);
  for (std::size_t i = 0; i < result.t.size(); ++i) {
    EXPECT_EQ(result.t[i], static_cast<double>(i + 1) / 8);
    EXPECT_NEAR(result.y[i].at(0), solution(result.t[i]), within) << name_of(result.schedule);
  }
}

/// Returns the message of the InputError that `work` throws.
std::string refusal_of(const std::function<void()>& work) {
  try {
    work();
  } catch (const InputError& error) {
    return error.what();
  }
  return "nothing was refused";
}

TEST(Emit, GivesEveryRankTheRowsOfTheLastSolvesOnceAndInOrder) {
  for (const Schedule schedule : all_schedules) {
    for (const std::size_t window : {0U, 7U}) {
      const Options options{.schedule = schedule, .tolerance = 1e-10, .window = window};
      expect_all_rows(solve(MPI_COMM_WORLD, 1.0, times, emitting_step, rough_step, options), 1e-9);
    }
  }
}

TEST(Emit, DropsTheRowsOfCheaperRungs) {
  const auto advance = [](double& u, double t0, double t1, std::size_t steps) {
    EXPECT_EQ(emitting(), steps == 100);
    emitting_step(u, t0, t1);
    u += 1 / static_cast<double>(steps) - 0.01;
  };
  expect_all_rows(solve(MPI_COMM_WORLD, 1.0, times, Stepper{advance, 100}, {.tolerance = 1e-10, .window = 16}), 1e-9);
}

TEST(Emit, TakesRowsFromABatchByTheirSlices) {
  const auto batch = [](std::span<double> states, std::span<const Slice> slices, Poll& /*poll*/) {
    for (std::size_t i = states.size(); i-- > 0;) {
      for (const double t : {slices[i].start, slices[i].start + 0.125}) {
        exact_step(states[i], t, t + 0.125);
        emit(slices[i], t + 0.125, states[i]);
      }
    }
  };
  expect_all_rows(solve(MPI_COMM_WORLD, 1.0, times, batch, rough_step, {.tolerance = 1e-10}), 1e-9);
}

TEST(Emit, StreamsRowsBeforeTheRunHasEnded) {
  double latest_solve = 0;
  const auto fine = [&](double& u, double t0, double t1) {
    latest_solve = t1;
    exact_step(u, t0, t1);
    emit(t1, {u, 2 * u});
  };
  std::vector<double> seen;
  const auto on_emit = [&](double t, std::span<const double> values) {
    seen.push_back(t);
    EXPECT_NEAR(values[1], 2 * solution(t), 1e-5);
    EXPECT_LT(latest_solve, t + 8 * world_size());
  };
  const auto result = solve(MPI_COMM_WORLD, 1.0, uniform_times(0, 200, 200), fine, rough_step, {.tolerance = 1e-7},
                            {.on_emit = on_emit});
  EXPECT_TRUE(result.t.empty());
  EXPECT_EQ(seen, world_rank() == 0 ? Vector(result.times.begin() + 1, result.times.end()) : Vector{});
}

TEST(Emit, KeepsItsRowsInACheckpoint) {
  int process = getpid();
  MPI_Bcast(&process, 1, MPI_INT, 0, MPI_COMM_WORLD);
  const auto folder = std::filesystem::temp_directory_path() / ("parareal-rows-" + std::to_string(process));
  Options options{.tolerance = 1e-10, .max_iterations = 2, .checkpoint = {.directory = folder, .resume = true}};
  EXPECT_FALSE(solve(MPI_COMM_WORLD, 1.0, times, emitting_step, rough_step, options).converged);
  options.max_iterations = 0;
  expect_all_rows(solve(MPI_COMM_WORLD, 1.0, times, emitting_step, rough_step, options), 1e-9);
  const auto again = solve(MPI_COMM_WORLD, 1.0, times, emitting_step, rough_step, options);
  EXPECT_EQ(again.fine_solves, 0);
  expect_all_rows(again, 1e-9);
  if (world_rank() == 0) {
    std::filesystem::remove_all(folder);
  }
}

TEST(Emit, NamesTheCauseOfAMisplacedRow) {
  const auto expect_refusal = [](const char* words, auto fine, auto coarse) {
    const std::string message = refusal_of([&] { (void)solve(MPI_COMM_WORLD, 1.0, times, fine, coarse); });
    EXPECT_NE(message.find(words), message.npos) << message;
  };
  expect_refusal(
      "outside its slice", [](double& u, double t0, double t1) { emit(t1 - t0, u); }, rough_step);
  expect_refusal(
      "t = nan", [](double& u, double /*t0*/, double /*t1*/) { emit(NAN, u); }, rough_step);
  expect_refusal("in the coarse solver", exact_step, emitting_step);
  expect_refusal(
      "must name the row's slice",
      [](std::span<double> u, std::span<const Slice> slices, Poll& /*poll*/) { emit(slices[0].end, u[0]); },
      rough_step);
  EXPECT_NE(refusal_of([] { emit(0, 1.0); }).find("outside the fine solver"), std::string::npos);
  EXPECT_FALSE(emitting());
}

} // namespace
} // namespace parareal
