#include "fixtures.hpp"

#include <complex>
#include <filesystem>
#include <set>
#include <unistd.h>

namespace parareal {
namespace {

constexpr Schedule multilevel = Schedule::multilevel;

/// Returns the decay rates of 81 independent modes, from 0.01 to 100 per slice of length 1.
Vector rates() {
  Vector values(81);
  for (std::size_t i = 0; i < values.size(); ++i) {
    values[i] = std::pow(10, static_cast<double>(i) / 20 - 2);
  }
  return values;
}

/// Returns a solver that multiplies each mode by factor(z), where z is its decay rate times the interval's length.
auto decay_by(double (*factor)(double)) {
  return [factor, all = rates()](Vector& u, double t0, double t1) {
    for (std::size_t i = 0; i < u.size(); ++i) {
      u[i] *= factor(all[i] * (t1 - t0));
    }
  };
}
const auto exact_decay = decay_by([](double z) { return std::exp(-z); });
const auto implicit_decay = decay_by([](double z) { return 1 / (1 + z); });

/// Runs Parareal on the decaying modes over `slices` slices of length 1. The fine solver is exact, and the coarse
/// solver is one backward Euler step.
Result<Vector> decayed(std::size_t slices, const Options& options, MPI_Comm comm = MPI_COMM_WORLD) {
  return solve(comm, Vector(rates().size(), 1), uniform_times(0, static_cast<double>(slices), slices), exact_decay,
               implicit_decay, options);
}

/// Returns whether one of the report's warnings contains `words`.
bool warns(const Report& report, const std::string& words) {
  return std::ranges::any_of(report.warnings, [&](const std::string& text) { return text.find(words) != text.npos; });
}

TEST(Multilevel, WithTwoLevelsItHasTheIteratesOfSync) {
  for (const bool accelerate : {false, true}) {
    for (const std::size_t limit : {3U, 0U}) {
      Options options{.schedule = Schedule::sync, .max_iterations = limit, .accelerate = accelerate, .levels = 2};
      const auto sync = decayed(37, options);
      options.schedule = multilevel;
      const auto result = decayed(37, options);
      EXPECT_EQ(result.updates, sync.updates);
      EXPECT_EQ(result.state, sync.state);
      EXPECT_EQ(result.fine_solves, sync.fine_solves);
      EXPECT_EQ(result.converged, limit == 0);
    }
  }
}

// Dobrev, Kolev, Petersson and Schroder (2017) bound the factors by the largest |F − G| / (1 − |G|), which is 0.298,
// and with FCF by the largest |F| times that, which is 0.111.
TEST(Multilevel, ContractsAsTheTheorySays) {
  const auto factor = [](Relaxation relaxation, std::size_t levels) {
    const Vector updates =
        decayed(200, {.schedule = multilevel, .tolerance = 1e-13, .levels = levels, .relaxation = relaxation}).updates;
    return updates.at(9) / updates.at(8);
  };
  EXPECT_NEAR(factor(Relaxation::f, 2), 0.29, 0.015);
  EXPECT_NEAR(factor(Relaxation::fcf, 2), 0.106, 0.007);
  EXPECT_NEAR(factor(Relaxation::f, 5), 0.29, 0.03);
}

TEST(Multilevel, TakesAnyCoarseningAndGivesTheSameBitsOnAnyRanks) {
  for (const std::size_t coarsening : {2U, 3U, 4U, 7U, 100U, 101U}) {
    for (const Relaxation relaxation : {Relaxation::f, Relaxation::fcf}) {
      const Options options{
          .schedule = multilevel, .tolerance = 1e-9, .coarsening = coarsening, .levels = 4, .relaxation = relaxation};
      const auto result = decayed(101, options);
      EXPECT_EQ(result.levels, coarsening <= 7 ? 4 : coarsening == 100 ? 3 : 2);
      EXPECT_NEAR(result.state[0], std::exp(-1.01), 1e-8);
      EXPECT_LE(result.iterations, relaxation == Relaxation::f ? 17 : 12);
      EXPECT_EQ(result.state, decayed(101, options, MPI_COMM_SELF).state) << coarsening;
    }
  }
}

TEST(Multilevel, GivesALevelItsOwnPropagator) {
  std::set<std::pair<std::size_t, double>> seen;
  const Hooks<double> hooks{.coarser = [&](double& u, double t0, double t1, std::size_t level) {
    seen.emplace(level, t1 - t0);
    exact_step(u, t0, t1);
  }};
  const auto result = solve(MPI_COMM_WORLD, 1.0, uniform_times(0, 8, 64), exact_step, rough_step,
                            {.schedule = multilevel, .levels = 4}, hooks);
  EXPECT_NEAR(result.state, solution(8), 1e-6);
  if (world_rank() == 0) {
    EXPECT_EQ(seen, (std::set<std::pair<std::size_t, double>>{{2, 0.5}, {3, 2}}));
    EXPECT_TRUE(std::ranges::any_of(result.timelines[0].events, [](const Event& event) { return event.level == 3; }));
  }
}

TEST(Multilevel, StopsAtTheLevelWhereGIsUnstable) {
  double largest = 0;
  const auto fine = [&](double& u, double t0, double t1) {
    largest = std::max(largest, std::abs(u));
    u = 1 + (u - 1) * std::exp(t0 - t1);
  };
  const auto forward_euler = [](double& u, double t0, double t1) { u += (t1 - t0) * (1 - u); }; // stable up to 2
  const auto result = solve(MPI_COMM_WORLD, 0.0, uniform_times(0, 200, 1024), fine, forward_euler,
                            {.schedule = multilevel, .window = 512, .levels = 6});
  EXPECT_EQ(result.levels, 3);
  EXPECT_EQ(result.warnings.size(), 1);
  EXPECT_TRUE(warns(result, "unstable or too inaccurate over 16 slices"));
  EXPECT_LT(largest, 2) << "F must not get the unstable levels' values";
  EXPECT_LE(result.iterations, 8);
  EXPECT_NEAR(result.state, 1, 1e-6);
}

TEST(Multilevel, OutlivesAGThatFailsOnLongIntervalsButNotOneThatFailsOnASlice) {
  for (const bool throws : {false, true}) {
    const auto failing_from = [=](double length) {
      const auto coarse = [=](double& u, double t0, double t1) {
        rough_step(u, t0, t1);
        if (t0 == 4 && t1 - t0 >= length) {
          u = throws ? throw std::domain_error("too long") : NAN;
        }
      };
      return solve(MPI_COMM_WORLD, 1.0, uniform_times(0, 8, 64), exact_step, coarse,
                   {.schedule = multilevel, .levels = 4});
    };
    const auto result = failing_from(2);
    EXPECT_EQ(result.levels, 3);
    EXPECT_NEAR(result.state, solution(8), 1e-6);
    EXPECT_TRUE(warns(result, throws ? "slices 32 to 47 (t = 4 to 6): the coarse solver failed: too long" : "NaN"));
    EXPECT_THROW((void)failing_from(0), RunError);
  }
}

// The coarse solver equals the fine one here, so Parareal is exact at once. The coarser levels forget everything, so
// each cycle moves a correction only a few slices, and its updates are small long before the error is.
TEST(Multilevel, SmallUpdatesDoNotHideALargeError) {
  const auto creep = [](double& u, double t0, double t1) { u += 1e-7 * (t1 - t0); };
  const auto result =
      solve(MPI_COMM_WORLD, 1.0, uniform_times(0, 1000, 1000), creep, creep, {.schedule = multilevel, .levels = 3},
            {.coarser = [](double& u, double, double, std::size_t) { u = 1; }});
  EXPECT_NEAR(result.state, 1.0001, 1e-6);
  EXPECT_EQ(result.levels, 2);
}

TEST(Multilevel, AnOscillationEndsRight) {
  using Pair = std::array<double, 2>;
  const auto turned = [](auto factor) {
    return [=](Pair& u, double t0, double t1) {
      const std::complex<double> z = std::complex(u[0], u[1]) * factor(std::complex(0.0, t1 - t0));
      u = {z.real(), z.imag()};
    };
  };
  const auto result =
      solve(MPI_COMM_WORLD, Pair{1, 0}, uniform_times(0, 50, 500), turned([](auto z) { return std::exp(z); }),
            turned([](auto z) { return (2.0 + z) / (2.0 - z); }), {.schedule = multilevel, .levels = 9});
  EXPECT_NEAR(result.state[0], std::cos(50), 1e-5);
  EXPECT_LT(result.levels, 6);
  EXPECT_LE(result.iterations, 12);
}

TEST(Multilevel, ResumesFromItsOwnCheckpointAndFromOthers) {
  int id = getpid();
  MPI_Bcast(&id, 1, MPI_INT, 0, MPI_COMM_WORLD);
  const std::string directory = std::filesystem::temp_directory_path() / ("parareal-levels-" + std::to_string(id));
  const auto fresh = decayed(100, {.schedule = multilevel, .levels = 4});
  for (const Schedule first : {multilevel, Schedule::pipelined}) {
    (void)decayed(100, {.schedule = first,
                        .max_iterations = 5,
                        .checkpoint = {.directory = directory, .overwrite = true},
                        .levels = 4});
    const Options resume{.schedule = multilevel, .checkpoint = {.directory = directory, .resume = true}, .levels = 4};
    const auto resumed = decayed(100, resume);
    EXPECT_NEAR(static_cast<double>(resumed.iterations), static_cast<double>(fresh.iterations - 5), 1);
    EXPECT_NEAR(resumed.state[0], std::exp(-1), 1e-6);
    EXPECT_EQ(resumed.levels, 4);
    EXPECT_EQ(decayed(100, resume).fine_solves, 0);
  }
  if (world_rank() == 0) {
    std::filesystem::remove_all(directory);
  }
}

} // namespace
} // namespace parareal
