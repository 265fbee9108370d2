#include "numerics/schemes/coarse_steps.hpp"

#include <gtest/gtest.h>

namespace parareal {
namespace {

/// Returns Parareal's largest contraction factor |F − G| / (1 − |G|) over a wide range of decay rates, for a coarse
/// solver of `solves` steps that is fitted to `fine`. It also expects that coarse solver to be stable.
double contraction(const Stepping& fine, std::size_t solves) {
  const CoarseSteps steps({fine, {Scheme::backward_euler, solves}, 1, CoarseKind::fitted});
  double largest = 0;
  for (int place = -3000; place < 7000; ++place) {
    const double z = std::pow(10, place / 1000.0);
    const double coarse = steps.factor(z).real();
    EXPECT_LT(std::abs(coarse), 1);
    largest = std::max(largest, std::abs(fine.factor(z).real() - coarse) / (1 - std::abs(coarse)));
  }
  return largest;
}

// For this fine solver, a linear programme gives best contractions of 0.048, 0.015 and 0.0006 with 2, 3 and 6 steps.
// A plain backward Euler step gives 0.294.
TEST(FittedWeights, ComesNearTheBestContraction) {
  const Stepping fine{Scheme::backward_euler, 100};
  EXPECT_LT(contraction(fine, 2), 0.052);
  EXPECT_LT(contraction(fine, 3), 0.017);
  EXPECT_LT(contraction(fine, 6), 0.001);
}

TEST(FittedWeights, FollowsTheFineSchemeInUse) {
  for (const Scheme& scheme : {Scheme::backward_euler, Scheme::sdirk2}) {
    for (const std::size_t steps : {1U, 2U, 5U, 20U, 100000U}) {
      for (std::size_t solves = 3; solves <= most_fitted_solves; ++solves) {
        EXPECT_LT(contraction({scheme, steps}, solves), 0.09) << scheme.name << " " << steps << " " << solves;
      }
    }
  }
}

} // namespace
} // namespace parareal
