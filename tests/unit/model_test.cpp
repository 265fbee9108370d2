#include "analysis/paper.hpp"
#include "model/chain.hpp"
#include "model/convergence.hpp"
#include "model/cost.hpp"

#include <gtest/gtest.h>

namespace parareal {
namespace {

TEST(Model, GivesThePapersTables) {
  for (const PaperRow& row : paper_rows()) {
    const model::ClosedFormCosts paper{static_cast<double>(row.ranks), 100 * row.coarse_cost(), row.coarse_cost()};
    const double limit = row.table == 1 ? 0.035 : 0.015;
    EXPECT_NEAR(paper.sync(static_cast<double>(row.iterations), row.overhead) / row.sync_seconds, 1, limit)
        << row.ranks;
    if (!row.coarse_cost_is_derived()) {
      EXPECT_NEAR(paper.async(static_cast<double>(row.async_iterations)) / row.async_cost, 1, limit) << row.ranks;
    }
  }
}

TEST(ClosedFormCosts, TheVerdictFollowsTheFigures) {
  PaperResult result;
  result.rows = {{.table = 2,
                  .ranks = 16,
                  .sequential_seconds = 160,
                  .simulated = {{2, 50}, {5, 60}, {}},
                  .cost_coarse = 0.1,
                  .message_seconds = 0.003}};
  result.resembling = {{16, 4, 10}};
  const auto says = [&](const char* words) { return paper_verdict(result).find(words) != std::string::npos; };
  EXPECT_TRUE(says("in 3 ms") && says("faster than async in 1 of 1") && says("2.5 times")) << paper_verdict(result);
  result.rows[0].simulated.async.seconds = 40;
  EXPECT_TRUE(says("faster than async in 0 of 1"));
}

TEST(Model, TheAverageFormIsTheGeneralOneWithEqualOverheads) {
  const model::ClosedFormCosts paper{12, 5, 0.25};
  for (std::size_t k = 1; k <= 12; ++k) {
    EXPECT_DOUBLE_EQ(paper.general(k, [](std::size_t, std::size_t) { return 0.5; }),
                     paper.sync(static_cast<double>(k), 0.5));
  }
  EXPECT_DOUBLE_EQ(paper.implied_overhead(4, paper.sync(4, 0.5)), 0.5);
  EXPECT_DOUBLE_EQ(paper.async_gain_bound(0.525), 2);
}

TEST(Model, ApproachesItsLimits) {
  const model::ClosedFormCosts paper{1e9, 14, 0.14};
  EXPECT_NEAR(paper.sequential() / paper.sync(9, 0.3), paper.sync_speedup_limit(9, 0.3), 1e-4);
  EXPECT_NEAR(paper.sequential() / paper.async(20), paper.async_speedup_limit(), 1e-3);
  EXPECT_NEAR(paper.sync(9, 0.3) / paper.async(20), paper.async_gain_limit(9, 0.3), 1e-3);
}

TEST(Model, TheChainReducesToTheClosedForms) {
  const model::ClosedFormCosts paper{64, 14, 0.14};
  model::Chain chain;
  chain.slices = 64;
  chain.costs = {14, 0.14};
  chain.ranks.resize(64);
  EXPECT_NEAR(model::seconds(chain, Schedule::pipelined, 9), paper.ideal(9), 1e-9);
  chain.ranks.assign(64, {.message = 0.5});
  EXPECT_NEAR(model::seconds(chain, Schedule::pipelined, 9) / (paper.ideal(9) + 63 * 0.5), 1, 0.01);
  EXPECT_NEAR(model::seconds(chain, Schedule::sync, 9) / paper.sync(9, 0.64), 1, 0.02);
}

TEST(Model, ContractionFactorsFollowTheTheorems) {
  const model::Norms norms{0.5, 0.25};
  EXPECT_DOUBLE_EQ(norms.alpha(3), 0.25 * (1 + 0.5 + 0.25));
  EXPECT_DOUBLE_EQ((model::Norms{1, 0.25}).alpha(8), 2);
  EXPECT_TRUE(norms.sync_condition(3) && norms.async_condition());
  EXPECT_FALSE((model::Norms{0.998, 0.2}).async_condition());
}

} // namespace
} // namespace parareal
