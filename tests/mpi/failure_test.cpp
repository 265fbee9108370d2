#include "fixtures.hpp"

#include <filesystem>
#include <unistd.h>

namespace parareal {
namespace {

/// Expects that `work` throws an `Error` whose message contains `words`.
template <class Error, class Work> void expect_error(Work work, const std::string& words) {
  try {
    (void)work();
    ADD_FAILURE() << "no error, though expected: " << words;
  } catch (const Error& error) {
    EXPECT_NE(std::string(error.what()).find(words), std::string::npos) << error.what();
  }
}

TEST(Failures, ReachEveryRankAndNameTheSlice) {
  for (const Schedule schedule : all_schedules) {
    const auto failing = [&](auto fail) {
      return [=] {
        const auto fine = [&](double& u, double t0, double t1) { t0 == 5 ? fail(u) : exact_step(u, t0, t1); };
        return solve(MPI_COMM_WORLD, 1.0, uniform_times(0, 8, 8), fine, rough_step,
                     {.schedule = schedule, .coarsening = 2, .levels = 4});
      };
    };
    expect_error<RunError>(failing([](double& u) { u = NAN; }),
                           "slice 5 (t = 5 to 6): the fine propagator produced NaN");
    expect_error<RunError>(failing([](double&) { throw std::domain_error("oops"); }),
                           "slice 5 (t = 5 to 6): the fine propagator threw: oops");
  }
}

TEST(Failures, OfTheObserverReachEveryRank) {
  const auto observe = [](double, double t) { t > 0 ? throw std::runtime_error("disk full") : void(); };
  expect_error<RunError>(
      [&] {
        return solve(MPI_COMM_WORLD, 1.0, uniform_times(0, 8, 8), exact_step, rough_step, {}, {.observer = observe});
      },
      "disk full");
}

TEST(Failures, BadArgumentsAreRefusedOnEveryRank) {
  const auto with = [](std::vector<double> times, Options options) {
    return [=] { return solve(MPI_COMM_WORLD, 1.0, times, exact_step, rough_step, options); };
  };
  expect_error<InputError>(with({0, 1, 2, 3, 3, 5, 6, 7}, {}), "must be finite and increase");
  expect_error<InputError>(with(uniform_times(0, 1, 8), {.tolerance = 0}), "tolerance");
  const auto same = [](Vector&, double, double) {};
  expect_error<InputError>(
      [&] { return solve(MPI_COMM_WORLD, Vector(1'000'000), uniform_times(0, 1, 1'000'000), same, same); },
      "needs an estimated");
  if (world_size() > 1) {
    expect_error<InputError>(with({0, 1}, {}), "more ranks");
    expect_error<InputError>(with(uniform_times(0, 1 + world_rank(), 8), {}), "different times or options");
  }
}

TEST(Checkpoints, AStoppedRunResumesUnderAnotherSchedule) {
  int id = getpid();
  MPI_Bcast(&id, 1, MPI_INT, 0, MPI_COMM_WORLD);
  const std::string directory = std::filesystem::temp_directory_path() / ("parareal-test-" + std::to_string(id));
  const std::vector<double> times = uniform_times(0, 8, 28);
  for (const Schedule schedule : all_schedules) {
    std::atomic<bool> stop = false;
    int calls = 0;
    const auto fine = [&](double& u, double t0, double t1) {
      stop = stop || (t1 == times[27] && (schedule == Schedule::sequential || ++calls == 4));
      exact_step(u, t0, t1);
    };
    Options options{.schedule = schedule,
                    .tolerance = 1e-11,
                    .checkpoint = {.directory = directory, .overwrite = true},
                    .stop = &stop,
                    .levels = 3};
    EXPECT_TRUE(solve(MPI_COMM_WORLD, 1.0, times, fine, rough_step, options).stopped) << name_of(schedule);

    options = {.schedule = Schedule::pipelined, .tolerance = 1e-11};
    const std::size_t fresh = solve(MPI_COMM_WORLD, 1.0, times, exact_step, rough_step, options).fine_solves;
    options.checkpoint = {.directory = directory, .resume = true};
    const auto resumed = solve(MPI_COMM_WORLD, 1.0, times, exact_step, rough_step, options);
    EXPECT_NEAR(resumed.state, solution(8), 1e-10);
    EXPECT_NE(resumed.fine_solves, fresh) << name_of(schedule);
    EXPECT_LT(resumed.fine_solves, fresh + (schedule == Schedule::async ? 28 : 0)) << name_of(schedule);
    expect_error<InputError>([&] { return solve(MPI_COMM_WORLD, 2.0, times, exact_step, rough_step, options); },
                             "initial state");
    options.checkpoint.resume = false;
    expect_error<InputError>([&] { return solve(MPI_COMM_WORLD, 1.0, times, exact_step, rough_step, options); },
                             "with Options::checkpoint.resume, discard it with Options::checkpoint.overwrite");
  }
  using Places = std::vector<std::uint32_t>;
  for (const auto& [places, words] : {std::pair(Places{0, 1}, "one entry"), std::pair(Places{1}, "a gap")}) {
    const Options options{.checkpoint = {.directory = directory, .overwrite = true, .places = places}};
    expect_error<InputError>([&] { return solve(MPI_COMM_WORLD, 1.0, times, exact_step, rough_step, options); }, words);
  }
  if (world_rank() == 0) {
    std::filesystem::remove_all(directory);
  }
}

} // namespace
} // namespace parareal
