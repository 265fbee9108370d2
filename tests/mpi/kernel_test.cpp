#include "fixtures.hpp"

#include <Eigen/Core>
#include <numeric>

namespace parareal {
namespace {

TEST(Schedules, ReachTheAnalyticSolutionAtEverySliceEnd) {
  for (const Schedule schedule : all_schedules) {
    for (const std::size_t window : {0U, 9U}) {
      std::vector<double> times{0};
      while (times.size() < 24) {
        times.push_back(times.back() + 0.1 * static_cast<double>(1 + times.size() % 3));
      }
      std::vector<double> seen;
      const auto observe = [&](double u, double t) {
        seen.push_back(t);
        EXPECT_NEAR(u, solution(t), 1e-7) << name_of(schedule);
      };
      const auto result =
          solve(MPI_COMM_WORLD, 1.0, times, exact_step, rough_step,
                {.schedule = schedule, .tolerance = 1e-8, .window = window, .coarsening = 3, .levels = 4},
                {.observer = observe});
      EXPECT_TRUE(result.converged);
      EXPECT_NEAR(result.state, solution(times.back()), 1e-7);
      EXPECT_EQ(seen, world_rank() == 0 ? times : std::vector<double>{});
    }
  }
}

TEST(Schedules, EndWithTheSequentialSolutionWhenGIsUseless) {
  const std::vector<double (*)(const double&, double, double)> useless{
      [](const double&, double, double) { return 0.0; }, [](const double& u, double, double) { return 5 - 3 * u; }};
  for (const Schedule schedule : parallel_schedules) {
    for (const auto coarse : useless) {
      const auto result = solve(MPI_COMM_WORLD, 1.0, uniform_times(0, 1, 10), exact_step, coarse,
                                {.schedule = schedule, .coarsening = 2, .levels = 4});
      EXPECT_TRUE(result.converged);
      EXPECT_NEAR(result.state, solution(1), 1e-12) << name_of(schedule);
    }
  }
}

TEST(Schedules, SyncAndPipelinedHaveTheSameIterates) {
  const auto updates = [](Schedule schedule) {
    const auto result = solve(MPI_COMM_WORLD, 1.0, uniform_times(0, 8, 16), exact_step, rough_step,
                              {.schedule = schedule, .tolerance = 1e-14, .max_iterations = 4});
    EXPECT_FALSE(result.converged);
    return result.updates;
  };
  EXPECT_EQ(updates(Schedule::sync).size(), 4);
  EXPECT_EQ(updates(Schedule::sync), updates(Schedule::pipelined));
}

TEST(Schedules, DoNotStopEarlyBehindASlowRank) {
  for (const Schedule schedule : {Schedule::async, Schedule::eager}) {
    const Options options{
        .schedule = schedule, .tolerance = 1e-9, .costs = {2e-4, 1e-5}, .perturbation = {.slow_ranks = {{0, 30}}}};
    EXPECT_NEAR(solve(MPI_COMM_WORLD, 1.0, uniform_times(0, 4, 14), exact_step, rough_step, options).state, solution(4),
                1e-8);
  }
}

TEST(Schedules, AccountForEveryMessage) {
  for (const Schedule schedule : parallel_schedules) {
    const auto result =
        solve(MPI_COMM_WORLD, 1.0, uniform_times(0, 4, 14), exact_step, rough_step, {.schedule = schedule});
    EXPECT_EQ(result.timelines.size(), world_rank() == 0 ? world_size() : 0);
    for (std::size_t rank = 1; rank < result.timelines.size(); ++rank) {
      EXPECT_GT(result.timelines[rank].messages_received, 0);
      EXPECT_EQ(result.timelines[rank].messages_received, result.timelines[rank - 1].messages_sent);
    }
  }
}

TEST(Schedules, DoNotAllocateWhileTheyIterate) {
  for (const Schedule schedule : {Schedule::sync, Schedule::pipelined, Schedule::eager}) {
    std::optional<std::size_t> first;
    std::size_t last = 0;
    const auto fine = [&](double& u, double t0, double t1, Poll& poll) {
      first = first.value_or(allocations);
      if (poll(0.1)) {
        exact_step(u, t0, t1);
      }
      last = allocations;
    };
    (void)solve(MPI_COMM_WORLD, 1.0, uniform_times(0, 8, 28), fine, rough_step,
                {.schedule = schedule, .tolerance = 1e-10});
    EXPECT_EQ(last, first) << name_of(schedule);
  }
}

TEST(Library, TakesEigenStatesBatchesAndANormOnAnyCommunicator) {
  MPI_Comm half = MPI_COMM_NULL;
  MPI_Comm_split(MPI_COMM_WORLD, world_rank() % 2, -world_rank(), &half);
  using State = Eigen::VectorXd;
  std::size_t widest = 0;
  const auto fine = [&](std::span<State> states, std::span<const Slice> slices, Poll&) {
    widest = std::max(widest, states.size());
    for (std::size_t i = 0; i < states.size(); ++i) {
      states[i] *= std::exp(slices[i].start - slices[i].end);
    }
  };
  const auto coarse = [](const State& u, double t0, double t1) -> State { return u / (1 + t1 - t0); };
  const State initial = State::Constant(40'000, 1 + world_rank() % 2);
  const auto run_with = [&](double scale) {
    return solve(half, initial, uniform_times(0, 3, 12), fine, coarse, {.schedule = Schedule::sync},
                 {.norm = [=](const State& difference) { return scale * difference.norm(); }});
  };
  const auto result = run_with(1);
  EXPECT_LT((result.state - initial * std::exp(-3)).norm(), 1e-5);
  EXPECT_LT(run_with(1e-4).iterations, result.iterations);
  EXPECT_EQ(widest, 12 / size_of(half));
  MPI_Comm_free(&half);
}

TEST(Library, FollowsTheSolutionsScaleUnlessAToleranceIsGiven) {
  const auto scaled = [](double scale, const Options& options) {
    const auto in_units = [=](auto step) {
      return [=](double& u, double t0, double t1) {
        u /= scale;
        step(u, t0, t1);
        u *= scale;
      };
    };
    return solve(MPI_COMM_WORLD, scale, uniform_times(0, 8, 32), in_units(exact_step), in_units(rough_step), options);
  };
  for (const double scale : {1e-15, 1e-3, 1e7, 1e20}) {
    for (const Schedule schedule : parallel_schedules) {
      const auto result = scaled(scale, {.schedule = schedule, .levels = 4});
      EXPECT_NEAR(result.state / scale, solution(8), 1e-4) << name_of(schedule);
      EXPECT_NEAR(result.extent.size / scale, solution(8), 1e-4);
    }
    EXPECT_NEAR(static_cast<double>(scaled(scale, {}).iterations), static_cast<double>(scaled(1, {}).iterations), 2);
    EXPECT_EQ(scaled(scale, {.relative_tolerance = 1e-4}).iterations,
              scaled(1, {.relative_tolerance = 1e-4}).iterations);
  }
  const auto obeyed = scaled(1e-9, {.tolerance_given = true});
  EXPECT_EQ(obeyed.iterations, 1);
  EXPECT_NE(obeyed.warnings.at(0).find("lower Options::tolerance"), std::string::npos);
}

TEST(Library, AnExplodingGDoesNotLoosenTheTolerance) {
  const auto fine = [](double& u, double, double) { u *= 0.9; };
  const auto coarse = [](double& u, double, double) { u *= -40; };
  for (const Schedule schedule : parallel_schedules) {
    const auto result =
        solve(MPI_COMM_WORLD, 1e-9, uniform_times(0, 1, 14), fine, coarse, {.schedule = schedule, .levels = 3});
    EXPECT_NEAR(result.state / 1e-9, std::pow(0.9, 14), 1e-6) << name_of(schedule);
  }
}

TEST(Library, ADistributedStateConvergesAsAWhole) {
  if (world_size() % 2 != 0) {
    GTEST_SKIP();
  }
  const SpaceTimeSplit split(MPI_COMM_WORLD, 2);
  const bool moves = rank_in(split.space()) == 1; // the other part has converged from the start
  const auto step = [&](auto propagate) {
    return [&, propagate](double& u, double t0, double t1) {
      MPI_Barrier(split.space());
      moves ? propagate(u, t0, t1) : void();
    };
  };
  for (const Schedule schedule : {Schedule::sync, Schedule::pipelined, Schedule::multilevel}) {
    const auto result = solve(split, 1.0, uniform_times(0, 4, 12), step(exact_step), step(rough_step),
                              {.schedule = schedule, .coarsening = 2, .levels = 4});
    EXPECT_NEAR(result.state, moves ? solution(4) : 1, 1e-5);
  }
  EXPECT_THROW((void)solve({split.space(), split.space()}, 1.0, uniform_times(0, 4, 12), exact_step, rough_step),
               InputError);
  EXPECT_THROW((void)solve(split, 1.0, uniform_times(0, 4, 12), exact_step, rough_step, {.schedule = Schedule::async}),
               InputError);
}

} // namespace
} // namespace parareal
