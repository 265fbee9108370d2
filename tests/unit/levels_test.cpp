#include "jobs/equations/problems.hpp"
#include "jobs/running/propagators.hpp"
#include "runtime/support/levels.hpp"

#include <gtest/gtest.h>

namespace parareal {
namespace {

TEST(Levels, EverySliceHasTheOwnerThatThePartitionGivesIt) {
  for (std::size_t slices = 1; slices < 40; ++slices) {
    for (std::size_t ranks = 1; ranks <= slices; ++ranks) {
      const Partition partition{5, slices, ranks};
      for (std::size_t rank = 0; rank < ranks; ++rank) {
        ASSERT_EQ(partition.owner(partition.begin(rank)), rank);
        ASSERT_EQ(partition.owner(partition.end(rank) - 1), rank);
      }
    }
  }
}

TEST(Levels, AreAddedOnlyWhereTheyPay) {
  const auto count = [](std::size_t slices, std::size_t ranks) {
    return 1 + levels_over({0, slices, ranks}, {}).size();
  };
  EXPECT_EQ(count(8, 8), 2);
  EXPECT_EQ(count(1024, 2), 2);
  EXPECT_EQ(count(1024, 1024), 6);
}

TEST(Levels, ARankFactorizesOnlyThoseThatItWorksOn) {
  const Plan plan{{.problem = {.name = "apartment", .nodes = 500},
                   .ranks = 64,
                   .slices = 64,
                   .t_end = 1,
                   .options = {.schedule = Schedule::multilevel}}};
  const auto equations = load_equations(plan);
  const auto strides_on = [&](std::size_t rank) {
    const auto problem = make_local_problem(*equations, plan, {.rank = rank});
    std::vector<std::size_t> strides;
    for (const std::size_t stride : {4U, 16U}) {
      try {
        Vector state = equations->initial;
        problem->coarser(state, {0, 0, static_cast<double>(stride) / 64}, {2, stride});
        strides.push_back(stride);
      } catch (const std::out_of_range&) { // it has no such factor
      }
    }
    return strides;
  };
  using Strides = std::vector<std::size_t>;
  EXPECT_EQ(strides_on(16), (Strides{4, 16}));
  EXPECT_EQ(strides_on(17), Strides{});
  EXPECT_EQ(strides_on(48), Strides{4}); // the last point of a level has no step
  EXPECT_EQ(strides_on(60), Strides{});
}

} // namespace
} // namespace parareal
