// Tests that a run which says "converged" is right, or says how wrong it may be, and that acceleration does no harm.
#include "nonlinear_setups.hpp"

#include <complex>

namespace parareal {
namespace {

bool warns(const Report& report, const char* words) {
  return std::ranges::any_of(report.warnings, [&](const std::string& text) { return text.find(words) != text.npos; });
}

/// An epidemic that starts with this share of the people ill, and a rough coarse solver.
auto epidemic(double seed, const Options& options) {
  const Rate rate = [](const Vector& u) { return Vector{-0.5 * u[0] * u[1], 0.5 * u[0] * u[1] - 0.2 * u[1]}; };
  return solve(MPI_COMM_WORLD, Vector{1 - seed, seed}, uniform_times(0, 60, 30), explicit_solver(rate, 200, false),
               explicit_solver(rate, 1, false), options);
}

TEST(ErrorsThatGrow, AreBroughtDownToTheTolerance) {
  for (const double seed : {1e-7, 1e-8, 1e-11}) {
    const Vector exact = epidemic(seed, {.schedule = Schedule::sequential}).state;
    for (const Schedule schedule : all_schedules) {
      for (const bool accelerate : {false, true}) {
        const auto report = epidemic(seed, {.schedule = schedule, .accelerate = accelerate});
        EXPECT_TRUE(report.converged);
        EXPECT_LT(distance(report.state, exact), 1e-5) << name_of(schedule) << " from " << seed;
        EXPECT_LT(report.error_estimate, 1e-5);
      }
    }
  }
}

TEST(ErrorsThatGrow, AreFoundWhereTheCoarseSolverMissesTheGrowth) {
  // Beside a decaying number, a seed grows to 1 while it turns. The coarse solver keeps it as it is, or damps it.
  for (const double seed : {1e-9, 1e-11, 1e-14}) {
    for (const auto& [turning, kept] : {std::pair(0.0, 1.0), std::pair(3.0, 0.4), std::pair(0.0, -0.5)}) {
      const auto fine = [turning = turning](Vector& u, double t0, double t1) {
        const std::complex grown = std::complex(u[1], u[2]) * std::exp(std::complex(1.0, turning) * (t1 - t0));
        u = {u[0] * std::exp(0.1 * (t0 - t1)), grown.real(), grown.imag()};
      };
      const auto coarse = [kept = kept](Vector& u, double t0, double t1) {
        u = {u[0] / (1 + 0.1 * (t1 - t0)), kept * u[1], kept * u[2]};
      };
      for (const Schedule schedule : {Schedule::sync, Schedule::pipelined, Schedule::eager}) {
        const auto result = solve(MPI_COMM_WORLD, Vector{1, seed, 0}, uniform_times(0, -std::log(seed), 20), fine,
                                  coarse, {.schedule = schedule});
        EXPECT_NEAR(std::hypot(result.state[1], result.state[2]), 1, 1e-5)
            << name_of(schedule) << ' ' << seed << ' ' << kept;
      }
    }
  }
}

TEST(ErrorsThatGrow, FromAnEarlierWindowGiveAWarningWithTheirSize) {
  const auto report = epidemic(1e-8, {.window = 10});
  const double error = distance(report.state, epidemic(1e-8, {.schedule = Schedule::sequential}).state);
  EXPECT_GT(error, 1e-3);
  EXPECT_TRUE(warns(report, "amplifies errors"));
  EXPECT_NEAR(std::log10(report.error_estimate / error), 0, 1);
}

TEST(ErrorsThatGrow, LeaveARunUnconvergedIfItMayNotGoOn) {
  const Vector exact = epidemic(1e-8, {.schedule = Schedule::sequential}).state;
  for (std::size_t most = 1; most < 20; ++most) {
    const auto report = epidemic(1e-8, {.max_iterations = most});
    EXPECT_LE(report.iterations, most);
    EXPECT_TRUE(!report.converged || distance(report.state, exact) < 1e-5) << most;
  }
}

/// Each component decays at its own rate, and the coarse solver takes one backward Euler step.
Report decay(const Vector& initial, const Vector& rates, const Options& options = {}) {
  const auto solver = [&](bool exact) {
    return [&rates, exact](Vector& u, double t0, double t1) {
      for (std::size_t i = 0; i < u.size(); ++i) {
        u[i] *= exact ? std::exp(rates[i] * (t0 - t1)) : 1 / (1 + rates[i] * (t1 - t0));
      }
    };
  };
  return solve(MPI_COMM_WORLD, initial, uniform_times(0, 4, 8), solver(true), solver(false), options);
}

TEST(SmallComponents, GetAWarningUnlessTheyHaveConverged) {
  EXPECT_TRUE(warns(decay({1, 1e-10}, {1e-3, 2}), "component 1 of the state"));
  EXPECT_FALSE(warns(decay({1, 1e-10}, {1e-3, 2}, {.tolerance = 1e-15}), "component"));
  EXPECT_FALSE(warns(decay({1, 1e-10}, {1e-3, 1e-3}), "component"));
  EXPECT_TRUE(warns(decay({1e5, 1e-10}, {1e-6, 2}), "component 1 of the state"));
  EXPECT_TRUE(
      warns(decay({1500, 0.7, 0.2, 0.05, 1e-2, 1e-3, 1e-5, 1e-8, 1e-10}, {0, 0, 0, 0, 0, 0, 0, 0, 2}), "component 8"));
  EXPECT_FALSE(warns(decay({1, 0}, {1e-3, 2}), "component"));
}

TEST(SmallComponents, AreToldFromTheTailsOfAField) {
  Vector tails;
  Vector two_fields;
  Vector rates;
  for (int i = 0; i < 120; ++i) { // Nothing feeds these tails, so in a smaller state they would count as species.
    tails.push_back(std::exp(-0.002 * i * i));
    two_fields.push_back(i < 75 ? 1 : 1e-9 * i);
    rates.push_back(i < 89 ? 1e-3 : 2);
  }
  EXPECT_FALSE(warns(decay(tails, rates), "component"));
  EXPECT_TRUE(warns(decay(two_fields, rates), "component"));
}

TEST(Acceleration, ConvergesWherePlainPararealDoes) {
  int compared = 0;
  int slower = 0;
  for (unsigned seed = 1000; seed < (world_size() == 1 ? 1150U : 1015U); ++seed) {
    const NonlinearSetup setup = nonlinear_setup(seed);
    if (const auto plain = setup.solved({})) {
      const auto accelerated = setup.solved({.accelerate = true});
      EXPECT_TRUE(accelerated) << seed;
      ++compared;
      slower += accelerated && accelerated->iterations <= plain->iterations + 1 ? 0 : 1;
      EXPECT_LT(distance(accelerated.value_or(*plain).state, plain->state), 2e-5) << seed;
    }
  }
  if (world_size() == 1) {
    EXPECT_GE(compared, 100);
    EXPECT_LE(slower, compared / 20);
  }
}

TEST(Acceleration, IsGivenUpWhereItLeadsToAFailure) {
  // The fine solver takes only the inputs that plain Parareal gives it.
  const NonlinearSetup setup = nonlinear_setup(1004);
  std::vector<Vector> seen;
  bool learning = true;
  const auto fine = [&](Vector& u, double t0, double t1) {
    learning ? seen.push_back(u) : std::ranges::count(seen, u) == 0 ? throw std::domain_error("unknown input") : void();
    explicit_solver(setup.rate, 60)(u, t0, t1);
  };
  const auto coarse = explicit_solver(setup.rate, setup.coarse_steps);
  const auto plain = solve(MPI_COMM_WORLD, setup.initial, setup.times, fine, coarse);
  learning = false;
  const auto accelerated = solve(MPI_COMM_WORLD, setup.initial, setup.times, fine, coarse, {.accelerate = true});
  EXPECT_EQ(accelerated.state, plain.state);
  EXPECT_TRUE(warns(accelerated, "without acceleration"));
}

} // namespace
} // namespace parareal
