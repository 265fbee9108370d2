// Tests of make_plan. A site with fixed answers stands in for the ranks, so nothing is factorized and no process
// starts.
#include "jobs/equations/problems.hpp"
#include "jobs/planning/make_plan.hpp"
#include "parareal/errors.hpp"
#include "system/json.hpp"

#include <gtest/gtest.h>

namespace parareal {
namespace {

/// A site whose answers the test sets, and which notes what it was asked.
struct FakeSite final : RunSite {
  bool factors_fit = true;
  double states = HUGE_VAL;
  BasisFacts basis{40, true, 0.5}; ///< A basis with no modes stands for one that cannot be built.
  std::string obstacle;
  std::vector<std::size_t> basis_limits;
  int measurements = 0;

  bool fits_factors(const Plan& /*plan*/) override { return factors_fit; }
  double room_for_states(const Plan& /*plan*/) override { return states; }
  BasisFacts build_basis(const Plan& /*plan*/, std::size_t most_modes) override {
    basis_limits.push_back(most_modes);
    return basis.modes > 0 ? basis : throw InputError("there is no basis");
  }
  std::string reduce(const Plan& /*plan*/) override { return obstacle; }
  Costs measure_costs(const Plan& /*plan*/) override {
    ++measurements;
    return {2, 0.02, {2}};
  }
};

class Planning : public testing::Test {
protected:
  /// Plans the fixture's request, which starts as a small apartment with a slice on each of 64 ranks.
  Plan plan_for(Purpose purpose, const Calibration* calibration = nullptr) {
    return make_plan(request, *load_equations(request), site, {purpose, calibration});
  }
  /// Returns the message with which the request is refused.
  std::string refusal(Purpose purpose, const Calibration* calibration = nullptr) {
    try {
      (void)plan_for(purpose, calibration);
    } catch (const InputError& error) {
      return error.what();
    }
    return "it was not refused";
  }
  void use_lorenz() {
    request.problem = {.name = "lorenz"};
    request.t_end = 1;
  }

  Request request{{.problem = {.nodes = 1500, .heat = {.dirichlet = {{"conditioner", 23}}}},
                   .ranks = 64,
                   .slices = 64,
                   .t_end = 12.8}};
  FakeSite site;
};

#define EXPECT_SAYS(text, words) EXPECT_PRED_FORMAT2(testing::IsSubstring, words, text)

TEST_F(Planning, FillsInTheDefaults) {
  const Plan plan = plan_for(Purpose::solve);
  EXPECT_EQ(plan.options.schedule, Schedule::pipelined);
  EXPECT_EQ(plan.method_flags(), "");
  EXPECT_EQ(plan.solver, Solver::direct);
  EXPECT_EQ(plan.options.costs.fine, 0);
  EXPECT_EQ(plan.numerics, std::nullopt);
  EXPECT_TRUE(site.basis_limits.empty());

  request.method.coarse = {CoarseKind::fitted};
  EXPECT_EQ(plan_for(Purpose::solve).method_flags(), "--coarse fitted --coarse-steps 3");
}

TEST_F(Planning, IteratesOnlyWhereItMust) {
  site.factors_fit = false;
  EXPECT_EQ(plan_for(Purpose::solve).solver, Solver::iterative);
  request.method.solver = Solver::direct;
  EXPECT_EQ(plan_for(Purpose::solve).solver, Solver::direct);

  site.factors_fit = true;
  request.method.solver = Solver::automatic;
  request.space_ranks = 2;
  EXPECT_EQ(plan_for(Purpose::solve).solver, Solver::iterative);
}

TEST_F(Planning, RefusesWhatDoesNotSuitTheEquations) {
  request.options.payload = 8;
  EXPECT_SAYS(refusal(Purpose::solve), "cannot be smaller than the state");
  EXPECT_EQ(plan_for(Purpose::simulate).options.payload, 8);

  use_lorenz();
  request.options.payload = 0;
  request.space_ranks = 4;
  EXPECT_SAYS(refusal(Purpose::solve), "not for the Lorenz system");
  EXPECT_SAYS(refusal(Purpose::simulate), "fewer unknowns");
  request.method.coarse = {CoarseKind::fitted};
  EXPECT_SAYS(refusal(Purpose::solve), "fitted is for linear problems");
}

TEST_F(Planning, AutoTakesAReducedBasisThatSettles) {
  request.method.automatic = true;
  request.costs.per_solve = 0.14;
  const Plan plan = plan_for(Purpose::solve);
  EXPECT_EQ(plan.coarse_kind, CoarseKind::reduced);
  EXPECT_EQ(plan.basis.modes, 40);
  EXPECT_EQ(site.basis_limits.size(), 1); // The basis of the trial is the one that the run uses.
  EXPECT_GT(plan.basis_cost, 40 * 0.14);  // Each mode takes a solve, and some dense work.
  EXPECT_SAYS(plan.reason, "40 modes reproduce the fine solver");
}

TEST_F(Planning, AutoGivesUpABasisThatFails) {
  request.method.automatic = true;
  request.costs.per_solve = 0.14;
  site.basis.settled = false;
  const Plan unsettled = plan_for(Purpose::solve);
  EXPECT_FALSE(unsettled.builds_basis());
  EXPECT_GT(unsettled.basis_cost, 40 * 0.14);
  EXPECT_SAYS(unsettled.reason, "40 modes was not enough");

  site.basis = {};
  const Plan impossible = plan_for(Purpose::solve);
  EXPECT_EQ(impossible.method_flags(), unsettled.method_flags());
  EXPECT_EQ(impossible.basis_cost, 0);
  EXPECT_SAYS(impossible.reason, "no reduced basis could be built");
}

TEST_F(Planning, AutoKeepsWhatWasGivenEvenAtItsDefault) {
  request.method = {.coarse = CoarseType{}, .coarse_steps = 1, .schedule = Schedule::pipelined, .automatic = true};
  const Plan plan = plan_for(Purpose::solve);
  EXPECT_EQ(plan.coarse_name(), "backward-euler");
  EXPECT_EQ(plan.coarse.steps, 1);
  EXPECT_EQ(plan.options.schedule, Schedule::pipelined);
  EXPECT_TRUE(plan.options.accelerate);

  site.states = 10;
  EXPECT_FALSE(plan_for(Purpose::solve).options.accelerate);
}

TEST_F(Planning, AutoStepsSequentiallyWherePararealCannotPay) {
  use_lorenz();
  request.ranks = 1;
  request.method.automatic = true;
  EXPECT_EQ(plan_for(Purpose::solve).options.schedule, Schedule::sequential);
  EXPECT_SAYS(plan_for(Purpose::solve).reason, "would not pay on 1 rank");
  for (const Purpose purpose : {Purpose::calibrate, Purpose::predict, Purpose::bounds}) {
    EXPECT_TRUE(plan_for(purpose).parallel());
  }
}

TEST_F(Planning, ChoosesAlikeForARealAndASimulatedRun) {
  request.method.automatic = true;
  request.costs.per_solve = 0.14;
  for (const bool settled : {true, false}) {
    site.basis.settled = settled;
    const Plan real = plan_for(Purpose::solve);
    const Plan simulated = plan_for(Purpose::simulate);
    EXPECT_EQ(simulated.reason, real.reason);
    EXPECT_EQ(simulated.options.costs.coarse, real.options.costs.coarse);
    EXPECT_EQ(simulated.basis_cost, real.basis_cost);
  }
}

TEST_F(Planning, CountsCostsInSolves) {
  request.fine = {Scheme::sdirk2, 50};
  request.method = {.coarse = CoarseType{CoarseKind::stepped, Scheme::sdirk2}, .coarse_steps = 3};
  request.costs.per_solve = 0.5;
  const Costs costs = plan_for(Purpose::solve).options.costs;
  EXPECT_EQ(costs.fine, 50 * 2 * 0.5);
  EXPECT_EQ(costs.coarse, 3 * 2 * 0.5);

  request.costs = {};
  EXPECT_EQ(plan_for(Purpose::bounds).options.costs.coarse, 3 * 2);
}

TEST_F(Planning, MeasuresCostsOnlyForASimulationThatHasNone) {
  EXPECT_EQ(plan_for(Purpose::simulate).options.costs.fine, 2);
  (void)plan_for(Purpose::solve);
  request.space_ranks = 2;
  request.costs.by_space_ranks = {{1, {14, 0.14}}, {2, {8, 0.1}}};
  EXPECT_EQ(plan_for(Purpose::simulate).options.costs.fine, 8);
  EXPECT_EQ(site.measurements, 1);
}

TEST_F(Planning, SimulatesOnModesWhereTheyApply) {
  const Plan reduced = plan_for(Purpose::simulate);
  EXPECT_EQ(reduced.numerics, Numerics::reduced);
  EXPECT_EQ(reduced.options.payload, load_equations(request)->state_bytes());

  site.obstacle = "the modes are too many";
  const Plan full = plan_for(Purpose::simulate);
  EXPECT_EQ(full.numerics, Numerics::full);
  EXPECT_SAYS(full.warnings.at(0), "the modes are too many");

  request.method.numerics = Numerics::full;
  EXPECT_TRUE(plan_for(Purpose::simulate).warnings.empty());
}

TEST_F(Planning, ScalesACalibrationOfTheSameProblem) {
  Calibration calibration;
  calibration.measured_run = draft_plan(request);
  calibration.cost = {.fine = 3, .coarse = 0.05, .batch = {3}, .fine_noise = 0.1};
  calibration.unknowns = load_equations(request)->initial.size();
  calibration.fingerprint = load_equations(request)->cost_fingerprint(request.problem);
  request.fine.steps *= 2;
  request.method.coarse_steps = 4;
  const Plan plan = plan_for(Purpose::simulate, &calibration);
  EXPECT_DOUBLE_EQ(plan.options.costs.fine, 6);
  EXPECT_DOUBLE_EQ(plan.options.costs.coarse, 0.2);
  EXPECT_EQ(plan.options.perturbation.jitter, 0.1);
  EXPECT_EQ(site.measurements, 0);

  request.problem.nodes = 500;
  EXPECT_SAYS(refusal(Purpose::simulate, &calibration), "measured on another problem");
}

TEST_F(Planning, APlanSurvivesItsRecordAndCanBeRepeated) {
  request.method.automatic = true;
  request.costs.per_solve = 0.14;
  const Plan plan = plan_for(Purpose::simulate);
  Plan stored;
  ASSERT_TRUE(read_json_bytes(json_bytes(plan), stored));
  EXPECT_EQ(json_line(stored), json_line(plan));

  request = request_to_repeat(stored);
  const Plan again = plan_for(Purpose::simulate);
  EXPECT_EQ(again.method_flags(), plan.method_flags());
  EXPECT_EQ(again.options.schedule, plan.options.schedule);
  EXPECT_EQ(again.options.costs.coarse, plan.options.costs.coarse);
  EXPECT_EQ(again.basis_cost, plan.basis_cost);
}

} // namespace
} // namespace parareal
