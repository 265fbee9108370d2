// Tests against analytic solutions that any well-formed Runge-Kutta tableau works in every kind of problem.
#include "numerics/problems/implicit_ode.hpp"
#include "numerics/problems/linear_problem.hpp"
#include "numerics/schemes/linear_system.hpp"

#include <gtest/gtest.h>
#include <numbers>

namespace parareal {
namespace {

constexpr double g = 1 - std::numbers::sqrt2 / 2; ///< The diagonal entry γ of the two test tableaux.
constexpr double w = std::numbers::sqrt2 / 4;     ///< The weight of the first two stages of the TR-BDF2 scheme.
constexpr Scheme two_stages{"two", "", 2, {{{g}, {1 - g, g}}}};
constexpr Scheme tr_bdf2{"tr-bdf2", "", 3, {{{0}, {g, g}, {w, w, g}}}};
static_assert(two_stages.well_formed() && tr_bdf2.well_formed() &&
              !Scheme{"", "", 2, {{{0.2}, {0.5, 0.5}}}}.well_formed());

/// The schemes under test, each with its order of accuracy.
const std::vector<std::pair<Scheme, double>> with_orders{
    {Scheme::backward_euler, 1}, {Scheme::trapezoidal, 2}, {two_stages, 2}, {tr_bdf2, 2}};

/// The logistic equation u' = u (1 − u), in the form that ImplicitOde takes.
struct Logistic {
  using State = Eigen::Matrix<double, 1, 1>;
  using Jacobian = State;
  static State rate(const State& u) { return State(u[0] * (1 - u[0])); }
  static Jacobian jacobian(const State& u) { return State(1 - 2 * u[0]); }
};

TEST(Schemes, HaveTheirKnownStabilityFunctions) {
  for (const double z : {0.1, 3.0, 1e4}) {
    EXPECT_DOUBLE_EQ(Scheme::backward_euler.stability(z), 1 / (1 + z));
    EXPECT_DOUBLE_EQ(Scheme::trapezoidal.stability(z), (2 - z) / (2 + z));
    EXPECT_NEAR(two_stages.stability(z), (1 - (1 - 2 * g) * z) / std::pow(1 + g * z, 2), 1e-14);
  }
  EXPECT_TRUE(Scheme::backward_euler.damps_stiff_modes() && tr_bdf2.damps_stiff_modes());
  EXPECT_FALSE(Scheme::trapezoidal.damps_stiff_modes());
}

TEST(Schemes, StepLinearSystemsAsTheyStepTheirModes) {
  std::vector<Scheme> schemes(scheme_table.begin(), scheme_table.end());
  schemes.insert(schemes.end(), {two_stages, tr_bdf2});
  for (const Scheme& scheme : schemes) {
    for (const double coupling : {0.0, 1.0}) { // The second unknown is an independent mode in both cases.
      const LinearSystem system{
          Eigen::Matrix2d{{1, 0}, {0, 2}}.sparseView(), Eigen::Matrix2d{{1, coupling}, {0, 6}}.sparseView(), {0, 4}};
      const Stepping stepping{scheme, 3};
      Vector state{1, 5};
      LinearProblem(system, {stepping, {}, 0.9}).fine_alone(state, {0, 0, 0.9});
      const Affine mode = stepping.across(0.9, 3, 2);
      EXPECT_NEAR(state[1], 5 * mode.factor + mode.offset, 1e-13) << scheme.name;
    }
  }
}

TEST(Schemes, ShowTheirOrder) {
  for (const auto& each : with_orders) {
    const auto linear = [&](std::size_t steps) {
      const Affine mode = Stepping{each.first, steps}.across(1, 1, 3);
      return mode.factor + mode.offset - (3 - 2 * std::exp(-1));
    };
    const auto nonlinear = [&](std::size_t steps) {
      Vector state{0.1};
      ImplicitOde<Logistic>({{each.first, steps}, {}}).fine_alone(state, {0, 0, 1});
      return state[0] - 1 / (1 + 9 * std::exp(-1));
    };
    EXPECT_NEAR(std::log2(linear(32) / linear(64)), each.second, 0.05) << each.first.name;
    EXPECT_NEAR(std::log2(nonlinear(32) / nonlinear(64)), each.second, 0.05) << each.first.name;
  }
}

} // namespace
} // namespace parareal
