#include "jobs/equations/problem_table.hpp"
#include "jobs/equations/problems.hpp"
#include "jobs/planning/plan.hpp"
#include "jobs/request/option_table.hpp"
#include "parareal/errors.hpp"
#include "system/json.hpp"

#include <gtest/gtest.h>

namespace parareal {
namespace {

/// A request in which this row's option is not at its default.
Request request_with(std::size_t row) {
  Request with_table;
  with_table.problem.tables = {{"air", "air.csv"}};
  for (const char* text :
       {"3",       "0.5", "300",    "1=3",  "1=3,4", "0.5,3", "lorenz", "trapezoidal", "eager",   "full",
        "1=0.5,4", "a=b", "kelvin", "xdmf", "fcf",   "npy",   "direct", "air=%Y",      "air=-99", "2=3"}) {
    Request request = with_table;
    try {
      option_table(request).at(row).binding.read({text, "test"});
    } catch (const InputError&) {
      continue;
    }
    if (json_line(request) != json_line(with_table)) {
      return request;
    }
  }
  ADD_FAILURE() << "row " << row << " takes none of the values, or does not store them";
  return {};
}

TEST(Options, EveryRowReachesOtherProcesses) {
  Request unused;
  const std::vector<OptionRow> rows = option_table(unused);
  for (std::size_t row = 0; row < rows.size(); ++row) {
    Request request = request_with(row);
    Request received;
    ASSERT_TRUE(read_json_bytes(json_bytes(request), received));
    EXPECT_EQ(json_line(received), json_line(request)) << rows[row].flag.name;

    if (rows[row].scope == OptionScope::program) {
      const Plan plan = draft_plan(request);
      Plan passed_on = plan;
      passed_on.options = {};
      replace_options(passed_on.options, program_options(plan, [](const std::string&) { return false; }));
      EXPECT_EQ(json_line(passed_on), json_line(plan)) << rows[row].flag.name;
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
  EXPECT_EQ(with_flag_names("set Options::checkpoint.resume, Options::stop or Options::max_iterations."),
            "set --resume, Options::stop or --max-iterations.");
}

TEST(Problems, AreLinearAsTheirRowsSay) {
  for (const ProblemType& type : problem_table()) {
    if (type.chosen_by_name()) {
      EXPECT_EQ(load_equations({.problem = {.name = type.name, .nodes = 200}, .t_end = 1})->traits.constant_matrices,
                type.linear)
          << type.name;
    }
  }
}

} // namespace
} // namespace parareal
