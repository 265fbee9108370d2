#include "jobs/equations/problem_table.hpp"
#include "jobs/request/option_table.hpp"
#include "parareal/errors.hpp"
#include "system/json.hpp"

#include <gtest/gtest.h>

namespace parareal {
namespace {

/// A job in which this row's option is not at its default.
JobSpec job_with(std::size_t row) {
  for (const char* text : {"3", "0.5", "300", "1=3", "1=3,4", "0.5,3", "lorenz", "trapezoidal", "eager", "full",
                           "1=0.5,4", "a=b", "kelvin", "xdmf", "fcf", "npy", "direct"}) {
    JobSpec job;
    try {
      option_table(job).at(row).binding.read({text, "test"});
    } catch (const InputError&) {
      continue;
    }
    if (json_line(job) != json_line(JobSpec{})) {
      return job;
    }
  }
  ADD_FAILURE() << "row " << row << " takes none of the values, or does not store them";
  return {};
}

TEST(Options, EveryRowReachesOtherProcesses) {
  JobSpec unused;
  const std::vector<JobOption> rows = option_table(unused);
  for (std::size_t row = 0; row < rows.size(); ++row) {
    JobSpec job = job_with(row);
    JobSpec received;
    ASSERT_TRUE(read_json_bytes(json_bytes(job), received));
    EXPECT_EQ(json_line(received), json_line(job)) << rows[row].flag.name;

    if (rows[row].transport == Transport::program) {
      received = job;
      received.options = {};
      replace_options(received.options, program_options(job, [](const std::string&) { return false; }));
      EXPECT_EQ(json_line(received), json_line(job)) << rows[row].flag.name;
    }
  }
}

TEST(Options, AProgramKeepsItsOwnUnlessTheFlagIsGiven) {
  Options own{.schedule = Schedule::sync, .window = 5};
  replace_options(own, program_options({}, [](const std::string& name) { return name == "schedule"; }));
  EXPECT_EQ(own.schedule, Schedule::pipelined);
  EXPECT_EQ(own.window, 5);
}

TEST(Options, OfTheLibraryBecomeFlagsInMessages) {
  EXPECT_EQ(in_flags("set Options::checkpoint.resume, Options::stop or Options::max_iterations."),
            "set --resume, Options::stop or --max-iterations.");
}

TEST(Problems, AreLinearAsTheirRowsSay) {
  for (const ProblemType& type : problem_table()) {
    if (type.chosen_by_name()) {
      EXPECT_EQ(load_problem({.problem = {.name = type.name, .nodes = 200}, .t_end = 1}).system != nullptr, type.linear)
          << type.name;
    }
  }
}

} // namespace
} // namespace parareal
