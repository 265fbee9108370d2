#include "fixtures.hpp"

namespace {
/// A state in degrees whose own `correct` wraps around, so that states cannot be added number by number.
struct Angle {
  double value = 0;
};
} // namespace

template <> struct parareal::StateTraits<Angle> {
  static std::size_t size(const Angle& /*state*/) { return 1; }
  static void pack(const Angle& state, std::span<double> out) { out[0] = state.value; }
  static void unpack(std::span<const double> in, Angle& state) { state.value = in[0]; }
  static Angle correct(const Angle& fine, const Angle& coarse_new, const Angle& coarse_old) {
    return {std::remainder(fine.value + coarse_new.value - coarse_old.value, 360)};
  }
};

namespace parareal {
namespace {

// For one linear equation, a single secant pair (a change of input, with the change of F − G that it causes) gives
// F − G exactly, so the second iteration ends at the answer.
TEST(Acceleration, LearnsALinearEquationFromOnePairAtAnyScale) {
  for (const double scale : {1e-15, 1.0, 1e20}) {
    const auto scaled = [=](auto step) {
      return [=](double& u, double t0, double t1) {
        step(u /= scale, t0, t1);
        u *= scale;
      };
    };
    const auto run = [&](bool accelerate) {
      return solve(MPI_COMM_WORLD, scale, uniform_times(0, 20, 20), scaled(exact_step), scaled(rough_step),
                   {.relative_tolerance = 1e-11, .accelerate = accelerate});
    };
    const auto result = run(true);
    EXPECT_EQ(result.iterations, 3);
    EXPECT_GT(run(false).iterations, 10);
    EXPECT_NEAR(result.state / scale, solution(20), 1e-9);
  }
}

TEST(Acceleration, EndsWithTheSequentialSolutionWhenGIsUseless) {
  const auto useless = [](const double& u, double t0, double) { return std::sin(50 * u + t0); };
  for (const Schedule schedule : parallel_schedules) {
    const auto result = solve(MPI_COMM_WORLD, 1.0, uniform_times(0, 1, 10), exact_step, useless,
                              {.schedule = schedule, .tolerance = 1e-13, .accelerate = true});
    EXPECT_TRUE(result.converged);
    EXPECT_NEAR(result.state, solution(1), 1e-11) << name_of(schedule);
  }
}

TEST(Acceleration, TreatsADistributedStateAsTheWholeOne) {
  if (world_size() % 2 != 0) {
    GTEST_SKIP();
  }
  const SpaceTimeSplit split(MPI_COMM_WORLD, 2);
  const auto part = static_cast<std::size_t>(rank_in(split.space()));
  const auto whole = [](int steps) {
    return [=](std::array<double, 2>& u, double t0, double t1) {
      for (int step = 0; step < steps; ++step) {
        u = {u[0] + (t1 - t0) / steps * (u[1] - u[0] / 4), u[1] - (t1 - t0) / steps * (std::sin(u[0]) + u[1] / 4)};
      }
    };
  };
  const auto divided = [&](int steps) {
    return [&, steps](double& own, double t0, double t1) {
      std::array<double, 2> u{};
      MPI_Allgather(&own, 1, MPI_DOUBLE, u.data(), 1, MPI_DOUBLE, split.space());
      whole(steps)(u, t0, t1);
      own = u.at(part);
    };
  };
  const Vector times = uniform_times(0, 12, 24);
  const Options options{.tolerance = 1e-8, .accelerate = true};
  const auto expected = solve(MPI_COMM_WORLD, std::array{1.0, 1.0}, times, whole(30), whole(1), options);
  const auto result = solve(split, 1.0, times, divided(30), divided(1), options);
  EXPECT_EQ(result.iterations, expected.iterations);
  EXPECT_NEAR(result.state, expected.state.at(part), 1e-10);
  EXPECT_LT(result.iterations, solve(split, 1.0, times, divided(30), divided(1), {.tolerance = 1e-8}).iterations);
}

TEST(Acceleration, RefusesAStateWithItsOwnCorrect) {
  const auto turn = [](Angle& angle, double t0, double t1) { angle.value += t1 - t0; };
  std::string message;
  try {
    (void)solve(MPI_COMM_WORLD, Angle{}, uniform_times(0, 1, 8), turn, turn, {.accelerate = true});
  } catch (const InputError& error) {
    message = error.what();
  }
  EXPECT_NE(message.find("Options::accelerate"), std::string::npos);
  EXPECT_NE(message.find("own correct"), std::string::npos);
}

} // namespace
} // namespace parareal
