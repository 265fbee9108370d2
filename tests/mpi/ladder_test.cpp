// Tests runs with one solver, from which the library builds its ladder.
#include "../../benchmarks/other_boxes.hpp"
#include "fixtures.hpp"

#include <filesystem>
#include <numeric>
#include <unistd.h>

namespace parareal {
namespace {

using black_boxes::BlackBox;

bool notes(const Report& report, const char* words) {
  return std::ranges::any_of(report.ladder.notes,
                             [&](const std::string& text) { return text.find(words) != text.npos; });
}

auto stepper_of(const BlackBox& box) {
  return Stepper{[&box](Vector& u, double t0, double t1, std::size_t steps) {
                   box.propagator(static_cast<int>(steps))(u, t0, t1);
                 },
                 100};
}

Vector sequential_end(const BlackBox& box, int steps = 100) {
  Vector state = box.initial;
  for (std::size_t i = 1; i < box.times.size(); ++i) {
    box.propagator(steps)(state, box.times[i - 1], box.times[i]);
  }
  return state;
}

/// Takes forward Euler steps of u' = rate × (cos t − u), which are stable if they are no longer than 2 / rate.
auto relaxation(double rate) {
  return [rate](double& u, double t0, double t1, std::size_t steps) {
    const double dt = (t1 - t0) / static_cast<double>(steps);
    for (std::size_t i = 0; i < steps; ++i) {
      u += dt * rate * (std::cos(t0 + static_cast<double>(i) * dt) - u);
    }
  };
}

const std::vector<double> times = uniform_times(0, 4, 16);
/// One window keeps the noisy clock of a test machine from deciding anything.
const Options whole{.window = 16};

template <class Advance> double alone(Advance advance, std::size_t steps = 100) {
  double u = 1;
  for (std::size_t i = 1; i < times.size(); ++i) {
    advance(u, times[i - 1], times[i], steps);
  }
  return u;
}

TEST(Ladder, ReachesTheSequentialSolutionUnderEverySchedule) {
  std::vector<BlackBox> boxes = black_boxes::others(64);
  std::ranges::copy(black_boxes::ordinary_equations(64), std::back_inserter(boxes));
  boxes.resize(world_size() > 4 ? 2 : boxes.size()); // Many ranks on few cores are slow.
  for (BlackBox& box : boxes) {
    box.times.resize(22);
    const Vector wanted = sequential_end(box);
    for (const Schedule schedule : all_schedules) {
      for (const std::size_t window : {std::size_t{0}, std::size_t{21}}) {
        const auto result =
            solve(MPI_COMM_WORLD, box.initial, box.times, stepper_of(box),
                  {.schedule = schedule, .tolerance = box.tolerance, .window = window, .tolerance_given = true});
        EXPECT_TRUE(result.converged);
        EXPECT_LT(distance(result.state, wanted), 10 * box.tolerance)
            << box.name << ", " << name_of(schedule) << ", " << window;
      }
    }
  }
}

TEST(Ladder, FindsTheOrderAndRunsTheFineSolverLessThanPlainParareal) {
  const auto midpoint = [](double& u, double t0, double t1, std::size_t steps) {
    const double dt = (t1 - t0) / static_cast<double>(steps);
    for (std::size_t i = 0; i < steps; ++i) {
      u -= dt * std::pow(u - dt / 2 * u * u, 2);
    }
  };
  const Options tight{.tolerance = 1e-9, .window = 16};
  const auto first = solve(MPI_COMM_WORLD, 1.0, times, Stepper{relaxation(1), 100}, tight);
  const auto second = solve(MPI_COMM_WORLD, 1.0, times, Stepper{midpoint, 100}, tight);
  const auto plain = solve(
      MPI_COMM_WORLD, 1.0, times, Stepper{relaxation(1), 100},
      [](double& u, double t0, double t1) { relaxation(1)(u, t0, t1, 1); }, tight);
  EXPECT_NEAR(first.state, alone(relaxation(1)), 1e-8);
  EXPECT_NEAR(plain.state, first.state, 1e-8);
  if (world_size() == 1) {
    EXPECT_TRUE(notes(first, "one rank"));
    EXPECT_EQ(first.fine_solves, 16);
    return;
  }
  EXPECT_EQ(first.ladder.order, 1);
  EXPECT_EQ(second.ladder.order, 2);
  EXPECT_EQ(first.ladder.coarse_steps, 1);
  EXPECT_EQ(plain.ladder.coarse_steps, 0);
  EXPECT_LE(first.iterations, 2);
  const auto fine = [](double& u, double t0, double t1) { relaxation(1)(u, t0, t1, 100); };
  EXPECT_GE(
      solve(
          MPI_COMM_WORLD, 1.0, times, fine, [](double& u, double t0, double t1) { relaxation(1)(u, t0, t1, 1); }, tight)
          .iterations,
      6);
}

TEST(Ladder, FindsTheFewestStableStepsOrStepsSequentially) {
  const auto stiff = solve(MPI_COMM_WORLD, 1.0, times, Stepper{relaxation(40), 100}, whole);    // It needs 5 steps.
  const auto stiffer = solve(MPI_COMM_WORLD, 1.0, times, Stepper{relaxation(600), 100}, whole); // It needs 75.
  EXPECT_NEAR(stiff.state, alone(relaxation(40)), 1e-5);
  EXPECT_EQ(stiffer.state, alone(relaxation(600)));
  EXPECT_EQ(stiff.ladder.coarse_steps, world_size() > 1 ? 6 : 0);
  EXPECT_EQ(stiffer.ladder.sequential_slices, 16);
  EXPECT_TRUE(notes(stiffer, "steps sequentially"));
}

TEST(Ladder, ClimbsPastARungThatFailsLaterOn) {
  for (const bool throws : {false, true}) {
    const auto fragile = [=](double& u, double t0, double t1, std::size_t steps) {
      relaxation(1)(u, t0, t1, steps);
      if (t0 > 3 && steps < 4) {
        u = throws ? throw std::runtime_error("too few steps") : NAN;
      }
    };
    for (const Schedule schedule : parallel_schedules) {
      const auto result =
          solve(MPI_COMM_WORLD, 1.0, times, Stepper{fragile, 100}, {.schedule = schedule, .window = 16});
      EXPECT_NEAR(result.state, alone(fragile), 1e-5) << name_of(schedule);
      EXPECT_EQ(notes(result, "went on with 4 steps"), world_size() > 1) << name_of(schedule);
    }
  }
}

TEST(Ladder, ReportsAFailureOfTheFineSolverItself) {
  const auto doomed = [](double& u, double t0, double t1, std::size_t steps) {
    t0 == 2 && steps == 100 ? throw std::runtime_error("out of range") : relaxation(1)(u, t0, t1, steps);
  };
  for (const Schedule schedule : all_schedules) {
    std::string message;
    try {
      (void)solve(MPI_COMM_WORLD, 1.0, times, Stepper{doomed, 100}, {.schedule = schedule, .window = 16});
    } catch (const RunError& error) {
      message = error.what();
    }
    EXPECT_EQ(message, "slice 8 (t = 2 to 2.25): the fine solver failed: out of range") << name_of(schedule);
  }
}

TEST(Ladder, StopsAtAShareOfTheFineSolversOwnError) {
  for (BlackBox& box : black_boxes::others(64)) {
    box.times.resize(17);
    const auto result =
        solve(MPI_COMM_WORLD, box.initial, box.times, stepper_of(box), {.window = 16, .error_share = 0.1});
    // The estimate is of the largest error at any slice end, so that is what it is held against.
    // Since it is only an estimate, the limit is three times the share.
    double own_error = 0;
    for (BlackBox part = box; part.times.size() > 1; part.times.pop_back()) {
      own_error = std::max(own_error, distance(sequential_end(part), sequential_end(part, 400)));
    }
    EXPECT_LT(distance(result.state, sequential_end(box)), 0.3 * own_error) << box.name;
  }
  const auto easy = solve(MPI_COMM_WORLD, 1.0, times, Stepper{relaxation(1), 100}, {.window = 16, .error_share = 0.1});
  EXPECT_EQ(notes(easy, "middle rung alone"), world_size() > 1);
}

TEST(Ladder, KeepsToTheLimitOnIterations) {
  for (const Schedule schedule : parallel_schedules) {
    const auto result = solve(MPI_COMM_WORLD, 1.0, times, Stepper{relaxation(3), 100},
                              {.schedule = schedule, .tolerance = 1e-13, .max_iterations = 1, .window = 16});
    EXPECT_EQ(result.iterations, 1);
    EXPECT_EQ(result.converged, world_size() == 1) << name_of(schedule);
  }
}

TEST(Ladder, ResumesFromItsCheckpoint) {
  int id = getpid();
  MPI_Bcast(&id, 1, MPI_INT, 0, MPI_COMM_WORLD);
  const std::filesystem::path folder = std::filesystem::temp_directory_path() / ("ladder-" + std::to_string(id));
  for (const Schedule schedule : parallel_schedules) {
    Options options{.schedule = schedule,
                    .tolerance = 1e-10,
                    .max_iterations = 1,
                    .window = 16,
                    .checkpoint = {.directory = folder, .overwrite = true}};
    (void)solve(MPI_COMM_WORLD, 1.0, times, Stepper{relaxation(3), 100}, options);
    options.max_iterations = 0;
    options.checkpoint = {.directory = folder, .resume = true};
    EXPECT_NEAR(solve(MPI_COMM_WORLD, 1.0, times, Stepper{relaxation(3), 100}, options).state, alone(relaxation(3)),
                1e-9)
        << name_of(schedule);
    const auto again = solve(MPI_COMM_WORLD, 1.0, times, Stepper{relaxation(3), 100}, options);
    EXPECT_NEAR(again.state, alone(relaxation(3)), 1e-9) << name_of(schedule);
    EXPECT_EQ(again.fine_solves, 0) << name_of(schedule);
    EXPECT_THROW((void)solve(MPI_COMM_WORLD, 1.0, times, Stepper{relaxation(3), 200}, options), InputError);
  }
  MPI_Barrier(MPI_COMM_WORLD);
  if (world_rank() == 0) {
    std::filesystem::remove_all(folder);
  }
}

TEST(Ladder, ServesAStateThatIsDistributedInSpace) {
  if (world_size() != 4) {
    GTEST_SKIP() << "it needs 4 ranks";
  }
  const SpaceTimeSplit split(MPI_COMM_WORLD, 2);
  const int part = rank_in(split.space());
  const auto coupled = [&](double& u, double t0, double t1, std::size_t steps) { // Only the second part is stiff.
    for (std::size_t i = 0; i < steps; ++i) {
      double other = u;
      MPI_Sendrecv_replace(&other, 1, MPI_DOUBLE, 1 - part, 0, 1 - part, 0, split.space(), MPI_STATUS_IGNORE);
      u += (t1 - t0) / static_cast<double>(steps) * (part == 0 ? -other : 12 * (other - u));
    }
  };
  const double wanted = alone(coupled);
  for (const Schedule schedule : {Schedule::sync, Schedule::pipelined, Schedule::multilevel}) {
    const auto result =
        solve(split, 1.0, times, Stepper{coupled, 100}, {.schedule = schedule, .tolerance = 1e-9, .window = 16});
    EXPECT_NEAR(result.state, wanted, 1e-8) << name_of(schedule);
    EXPECT_EQ(result.ladder.coarse_steps, 2);
  }
}

TEST(Ladder, RefusesWhatMakesNoSense) {
  EXPECT_THROW((void)solve(MPI_COMM_WORLD, 1.0, times, Stepper{relaxation(1), 0}), InputError);
  EXPECT_THROW((void)solve(MPI_COMM_WORLD, 1.0, times, Stepper{relaxation(1), 10, 1, 11}), InputError);
  EXPECT_THROW((void)solve(MPI_COMM_WORLD, 1.0, times, exact_step, rough_step, {.error_share = 0.1}), InputError);
}

TEST(Ladder, HasASelfCheck) {
  const auto fault_of = [](auto stepper) {
    const std::vector<std::string> faults = self_check(2.0, 0, 0.25, stepper);
    return faults.empty() ? "" : faults.back();
  };
  const auto ignores = [](double& u, double t0, double t1, std::size_t) { relaxation(1)(u, t0, t1, 100); };
  const auto fixed_length = [](double& u, double t0, double, std::size_t steps) {
    relaxation(1)(u, t0, t0 + 0.0025 * static_cast<double>(steps), steps);
  };
  EXPECT_EQ(fault_of(Stepper{relaxation(40), 100}), "");
  EXPECT_TRUE(fault_of(Stepper{ignores, 100}).starts_with("the stepper ignores its step count"));
  EXPECT_TRUE(fault_of(Stepper{fixed_length, 100}).starts_with("the stepper does not converge"));
  EXPECT_TRUE(fault_of(Stepper{relaxation(40), 100, 1, 2}).starts_with("the stepper's least steps are too few"));
}

} // namespace
} // namespace parareal
