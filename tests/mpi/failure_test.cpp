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
    expect_error<RunError>(failing([](double& u) { u = NAN; }), "slice 5 (t = 5 to 6): the fine solver produced NaN");
    expect_error<RunError>(failing([](double&) { throw std::domain_error("oops"); }),
                           "slice 5 (t = 5 to 6): the fine solver failed: oops");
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

TEST(Failures, AnIntercommunicatorIsRefused) {
  if (world_size() == 1) {
    GTEST_SKIP() << "it takes two groups";
  }
  MPI_Comm half = MPI_COMM_NULL;
  MPI_Comm between = MPI_COMM_NULL;
  MPI_Comm_split(MPI_COMM_WORLD, world_rank() % 2, 0, &half);
  MPI_Intercomm_create(half, 0, MPI_COMM_WORLD, 1 - world_rank() % 2, 0, &between);
  for (const Communicators comms : {Communicators(between), Communicators(MPI_COMM_SELF, between)}) {
    expect_error<InputError>([&] { return solve(comms, 1.0, uniform_times(0, 8, 8), exact_step, rough_step); },
                             "intercommunicator");
  }
  expect_error<InputError>([&] { return SpaceTimeSplit(between, 1).time(); }, "intercommunicator");
  MPI_Comm_free(&between);
  MPI_Comm_free(&half);
}

TEST(Failures, OfMpiAreNotLostOnACommunicatorThatReturnsThem) {
  /// What MPI's callbacks on an attribute do and see, when the library copies the communicator and frees its copy.
  struct Watch {
    int copy_status = MPI_SUCCESS;
    bool errors_were_fatal = false;
  } watch;
  const auto copy = [](MPI_Comm, int, void* own, void*, void*, int* copied) {
    *copied = 1;
    return static_cast<Watch*>(own)->copy_status;
  };
  const auto remove = [](MPI_Comm comm, int, void*, void* own) {
    MPI_Errhandler handler = MPI_ERRHANDLER_NULL;
    MPI_Comm_get_errhandler(comm, &handler);
    static_cast<Watch*>(own)->errors_were_fatal = handler == MPI_ERRORS_ARE_FATAL;
    return MPI_Errhandler_free(&handler);
  };
  MPI_Comm lenient = MPI_COMM_NULL;
  int key = 0;
  MPI_Comm_dup(MPI_COMM_WORLD, &lenient);
  MPI_Comm_set_errhandler(lenient, MPI_ERRORS_RETURN);
  MPI_Comm_create_keyval(copy, remove, &key, &watch);
  MPI_Comm_set_attr(lenient, key, nullptr);
  const auto run_on_it = [&] { return solve(lenient, 1.0, uniform_times(0, 8, 8), exact_step, rough_step); };
  EXPECT_TRUE(run_on_it().converged && watch.errors_were_fatal);
  watch.copy_status = MPI_ERR_OTHER;
  expect_error<RunError>(run_on_it, "MPI_Comm_dup failed");
  MPI_Comm_free(&lenient);
  MPI_Comm_free_keyval(&key);
}

TEST(Environment, AllowsThreads) {
  int level = MPI_THREAD_SINGLE;
  MPI_Query_thread(&level);
  EXPECT_GE(level, MPI_THREAD_SERIALIZED);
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
