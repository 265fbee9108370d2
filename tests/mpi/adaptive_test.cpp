// Tests tolerances by component, and runs with an adaptive solver.
#include "fixtures.hpp"

#include <filesystem>
#include <unistd.h>

namespace parareal {
namespace {

/// Advances a main species that decays at the rate 1, and a trace species that decays at the rate 2, exactly.
void exact_decay(Vector& u, double t0, double t1) { u = {u[0] * std::exp(t0 - t1), u[1] * std::exp(2 * (t0 - t1))}; }
/// Is exact for the main species, and takes a backward Euler step for the trace species.
void rough_decay(Vector& u, double t0, double t1) { u = {u[0] * std::exp(t0 - t1), u[1] / (1 + 2 * (t1 - t0))}; }

const std::vector<double> times = uniform_times(0, 4, 16);

TEST(TolerancesByComponent, ControlATraceSpeciesThatOneToleranceMisses) {
  const auto trace_error = [](const Options& options) {
    return std::abs(solve(MPI_COMM_WORLD, Vector{1, 1e-12}, times, exact_decay, rough_decay, options).state[1] /
                        (1e-12 * std::exp(-8)) -
                    1);
  };
  EXPECT_GT(trace_error({.relative_tolerance = 1e-8}), 0.1);
  for (const Schedule schedule : parallel_schedules) {
    for (const bool accelerate : {false, true}) {
      EXPECT_LT(trace_error(
                    {.schedule = schedule, .relative_tolerance = 1e-8, .accelerate = accelerate, .tolerances = {0, 0}}),
                1e-7);
    }
  }
}

TEST(TolerancesByComponent, MakeAccelerationAndTheEstimateIndependentOfUnits) {
  const auto run_in = [](double unit) {
    const auto turn = [unit](int steps) {
      return [unit, steps](Vector& u, double t0, double t1) {
        for (int step = 0; step < steps; ++step) {
          u[1] -= (t1 - t0) / steps * std::sin(u[0]) * unit;
          u[0] += (t1 - t0) / steps * u[1] / unit;
        }
      };
    };
    return solve(MPI_COMM_WORLD, Vector{2, 0}, uniform_times(0, 16, 32), turn(50), turn(1),
                 {.accelerate = true, .tolerances = {1e-7, 1e-7 * unit}});
  };
  const auto usual = run_in(1);
  const auto tiny = run_in(0x1p-40);
  EXPECT_LT(usual.iterations, 16);
  EXPECT_EQ(tiny.updates, usual.updates);
  EXPECT_GT(usual.error_estimate, 0);
  EXPECT_EQ(tiny.error_estimate, usual.error_estimate);
}

TEST(TolerancesByComponent, WorkOnADistributedState) {
  if (world_size() % 2 != 0) {
    return;
  }
  const SpaceTimeSplit split(MPI_COMM_WORLD, 2);
  const bool has_trace = rank_in(split.space()) == 1;
  const auto part_of = [&](auto advance) {
    return [=](double& u, double t0, double t1) {
      Vector whole{u, u};
      advance(whole, t0, t1);
      u = whole[has_trace ? 1 : 0];
    };
  };
  const double size = has_trace ? 1e-12 : 1;
  const auto result = solve(split, size, times, part_of(exact_decay), part_of(rough_decay),
                            {.accelerate = true, .tolerances = {1e-10 * size}});
  EXPECT_NEAR(result.state / size, std::exp(has_trace ? -8 : -4), 1e-9);
}

TEST(TolerancesByComponent, AreRefusedIfUnfit) {
  for (const Options& options :
       {Options{.tolerances = {1e-6}}, Options{.tolerances = {1e-6, 0}}, Options{.tolerances = {1e-6, NAN}},
        Options{.tolerance = 1e-3, .tolerances = {1e-6, 1e-6}}}) {
    EXPECT_THROW((void)solve(MPI_COMM_WORLD, Vector{1, 1}, times, exact_decay, rough_decay, options), InputError);
  }
}

/// Stands for an adaptive solver of the fixtures' problem. Its error is up to its tolerance, and jumps with the last
/// digits of its input. The effort that it counts is that of a stiff problem, whose steps grow with the time.
void noisy_solver(double& u, double t0, double t1, double tolerance) {
  const double noise = tolerance * std::sin(1e15 * u);
  exact_step(u, t0, t1);
  u *= 1 + noise / 10;
  count_steps(std::pow(tolerance, -0.2) * std::log((t1 + 1e-4) / (t0 + 1e-4)));
}

TEST(Adaptive, ConvergesAlthoughItsRungsAreNotSmooth) {
  for (const Schedule schedule : {Schedule::pipelined, Schedule::sync, Schedule::eager, Schedule::async}) {
    const auto result = solve(MPI_COMM_WORLD, 1.0, uniform_times(0, 4, 64), Adaptive{noisy_solver, 1e-10},
                              {.schedule = schedule, .window = 64, .keep_times = true});
    EXPECT_NEAR(result.state, solution(4), 10 * result.tolerance);
    EXPECT_LE(result.iterations, 4) << name_of(schedule);
    EXPECT_EQ(result.ladder.middle_tolerance, world_size() > 1 ? 1e-7 : 0);
    EXPECT_EQ(result.times, uniform_times(0, 4, 64));
  }
}

TEST(Adaptive, PlacesItsSlicesSoThatTheyCostTheSame) {
  const auto result = solve(MPI_COMM_WORLD, 1.0, times, Adaptive{noisy_solver, 1e-10}, {.window = 16});
  EXPECT_NEAR(result.state, solution(4), 10 * result.tolerance);
  EXPECT_EQ(result.times.size(), 17);
  const auto effort = [](double t0, double t1) { return std::log((t1 + 1e-4) / (t0 + 1e-4)); };
  for (std::size_t i = 0; i < 16 && world_size() > 1; ++i) { // The first of the given slices takes 12 times its share.
    EXPECT_LT(effort(result.times[i], result.times[i + 1]), 1.6 * effort(0, 4) / 16);
  }
  EXPECT_EQ(solve(MPI_COMM_WORLD, 1.0, {0, 4}, Adaptive{noisy_solver, 1e-10}).slices, world_size());
  const auto observer = [](double /*u*/, double /*t*/) {};
  EXPECT_EQ(solve(MPI_COMM_WORLD, 1.0, times, Adaptive{noisy_solver, 1e-10}, {}, {.observer = observer}).times, times);
}

TEST(Adaptive, ResumesOnTheSlicesThatItHadPlaced) {
  int process = getpid();
  MPI_Bcast(&process, 1, MPI_INT, 0, MPI_COMM_WORLD);
  const auto folder = std::filesystem::temp_directory_path() / ("parareal-placed-" + std::to_string(process));
  Options options{.max_iterations = 1, .window = 16, .checkpoint = {.directory = folder, .resume = true}};
  const auto first = solve(MPI_COMM_WORLD, 1.0, times, Adaptive{noisy_solver, 1e-10}, options);
  options.max_iterations = 0;
  options.schedule = Schedule::sequential;
  const auto second = solve(MPI_COMM_WORLD, 1.0, times, Adaptive{noisy_solver, 1e-10}, options);
  EXPECT_TRUE(second.resumed);
  EXPECT_EQ(second.times, first.times);
  EXPECT_NEAR(second.state, solution(4), 10 * second.tolerance);
  EXPECT_THROW((void)solve(MPI_COMM_WORLD, 1.0, times, Adaptive{noisy_solver, 1e-11}, options), InputError);
  if (world_rank() == 0) {
    std::filesystem::resize_file(folder / "times", 20);
  }
  EXPECT_THROW((void)solve(MPI_COMM_WORLD, 1.0, times, Adaptive{noisy_solver, 1e-10}, options), InputError);
  if (world_rank() == 0) {
    std::filesystem::remove_all(folder);
  }
}

TEST(Adaptive, OutlivesALooseToleranceThatFails) {
  const auto fragile = [](double& u, double t0, double t1, double tolerance) {
    noisy_solver(u, t0, t1, tolerance);
    u = tolerance > 1e-5 && t1 > 2 ? NAN : u;
  };
  for (const bool keep_times : {false, true}) {
    const auto result =
        solve(MPI_COMM_WORLD, 1.0, times, Adaptive{fragile, 1e-10}, {.window = 16, .keep_times = keep_times});
    EXPECT_NEAR(result.state, solution(4), 10 * result.tolerance);
    EXPECT_EQ(result.ladder.coarse_tolerance, world_size() > 1 ? 1e-6 : 0);
  }
}

TEST(Adaptive, StepsSequentiallyIfALooserToleranceIsNoCheaper) {
  const auto limited = [](double& u, double t0, double t1, double /*tolerance*/) {
    exact_step(u, t0, t1);
    count_steps(1000 * (t1 - t0));
  };
  EXPECT_EQ(solve(MPI_COMM_WORLD, 1.0, times, Adaptive{limited, 1e-10}).ladder.sequential_slices, 16);
  EXPECT_EQ(solve(MPI_COMM_WORLD, 1.0, times, Adaptive{noisy_solver, 1e-3}).ladder.sequential_slices, 16);
  EXPECT_EQ(self_check(1.0, 0, 1, Adaptive{limited, 1e-10}).size(), 1);
  EXPECT_EQ(self_check(1.0, 0, 1, Adaptive{noisy_solver, 1e-10}).size(), 0);
  EXPECT_THROW((void)solve(MPI_COMM_WORLD, 1.0, times, Adaptive{limited, 0.0}), InputError);
}

} // namespace
} // namespace parareal
