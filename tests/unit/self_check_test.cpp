#include "parareal/self_check.hpp"

#include <cmath>
#include <gtest/gtest.h>
#include <memory>

namespace {

/// A faulty state type: packing it for a message loses the member `hidden`.
struct Lossy {
  double value = 1;
  double hidden = 0;
};
/// A faulty state type: its own `correct` ignores the fine result.
struct BadSum {
  double value = 1;
};

/// State traits that pack only the member `value`.
template <class T> struct ValueTraits {
  static std::size_t size(const T& /*state*/) { return 1; }
  static void pack(const T& state, std::span<double> out) { out[0] = state.value; }
  static void unpack(std::span<const double> in, T& state) { state.value = in[0]; }
};

} // namespace

template <> struct parareal::StateTraits<Lossy> : ValueTraits<Lossy> {};
template <> struct parareal::StateTraits<BadSum> : ValueTraits<BadSum> {
  static BadSum correct(const BadSum& /*fine*/, const BadSum& coarse, const BadSum& /*old*/) { return coarse; }
};

namespace {

using parareal::self_check;
const auto halve = [](double& u, double, double) { u /= 2; };

/// Expects that the self-check found a fault, and that the first one's message contains `words`.
void expect_fault(const std::vector<std::string>& faults, const char* words) {
  ASSERT_FALSE(faults.empty()) << words;
  EXPECT_NE(faults[0].find(words), std::string::npos) << faults[0];
}

TEST(SelfCheck, PassesSoundPropagators) { EXPECT_TRUE(self_check(1.0, 0, 1, halve, halve).empty()); }

TEST(SelfCheck, TellsLostStateFromStepsThatCannotBeHalved) {
  const auto euler = [](auto steps_for) {
    return [=](double& u, double t0, double t1) {
      const auto [steps, step] = steps_for(t1 - t0);
      u *= std::pow(1 - step, steps);
    };
  };
  const auto fixed_count = euler([](double length) { return std::pair(20.0, length / 20); });
  const auto odd_count = euler([](double length) { return std::pair(std::round(length / 0.04), 0.04); });
  const auto whole_slices = [](double& u, double t0, double t1) {
    u = t1 - t0 == 1 ? u / 2 : throw std::domain_error("no");
  };
  EXPECT_TRUE(self_check(1.0, 0, 1, fixed_count, halve).empty());
  EXPECT_TRUE(self_check(1.0, 0, 1, odd_count, halve).empty());
  EXPECT_TRUE(self_check(1.0, 0, 1, whole_slices, halve).empty());

  const auto without_velocity = [](double& u, double t0, double t1) { u *= std::cos(t1 - t0); };
  const auto without_history = [](double& u, double t0, double t1) { // Adams-Bashforth, started by Euler's step
    double before = u;
    for (long step = std::lround((t1 - t0) / 0.01); step > 0; --step) {
      before = std::exchange(u, u - 0.01 * (1.5 * u - 0.5 * before));
    }
  };
  expect_fault(self_check(1.0, 0, 1, without_velocity, halve), "two halves");
  expect_fault(self_check(1.0, 0, 1, without_history, halve), "two halves");
}

TEST(SelfCheck, FindsAStepperThatLosesItsClockBesideAFieldInOtherUnits) {
  using State = std::array<double, 2>; // A temperature that follows the day, and a concentration that decays.
  const auto check = [](bool keeps_clock, double concentration) {
    const auto advance = [=](State& u, double t0, double t1, std::size_t steps) {
      const double step = (t1 - t0) / static_cast<double>(steps);
      for (std::size_t taken = 0; taken < steps; ++taken) {
        const double time = (keeps_clock ? t0 : 0) + step * static_cast<double>(taken);
        u = {u[0] + step * (293 + 8 * std::sin(time / 4) - u[0]), u[1] * (1 - step / 4)};
      }
    };
    return self_check(State{293, concentration}, 0, 1.5, parareal::Stepper{advance, 300});
  };
  for (const double concentration : {1.0, 2e3, 1e5}) {
    expect_fault(check(false, concentration), "two halves");
    EXPECT_TRUE(check(true, concentration).empty()) << concentration;
  }
}

TEST(SelfCheck, PassesAStepperWhoseRestartCostsLessAsItsStepsGrow) {
  const auto adams_bashforth = [](double& u, double t0, double t1, std::size_t steps) { // Euler's step starts it.
    const double step = (t1 - t0) / static_cast<double>(steps);
    double before = u;
    for (std::size_t taken = 0; taken < steps; ++taken) {
      before = std::exchange(u, u - step * (1.5 * u - 0.5 * before));
    }
  };
  for (const std::size_t steps : {10U, 25U, 100U}) {
    EXPECT_TRUE(self_check(1.0, 0, 1, parareal::Stepper{adams_bashforth, steps}).empty()) << steps;
  }
}

TEST(SelfCheck, FindsAStepperThatKeepsOnlyFourDigits) {
  using State = std::vector<double>;
  const auto advance = [](State& u, double t0, double t1, std::size_t steps) {
    for (double& value : u) {
      value *= std::pow(1 - (t1 - t0) / static_cast<double>(steps), steps);
      value = std::round(value * 1e3) / 1e3;
    }
  };
  for (int trial = 0; trial < 30; ++trial) {
    State initial;
    for (int i = 0; i < 20; ++i) {
      initial.push_back(5 + 4 * std::sin(20 * trial + i));
    }
    expect_fault(self_check(initial, 0, 0.1, parareal::Stepper{advance, 1000}), "two halves");
  }
}

TEST(SelfCheck, ReportsBothFaultsOfAnAdaptiveSolverThatLosesItsVelocityAndIgnoresItsTolerance) {
  const auto advance = [](double& u, double t0, double t1, double /*tolerance*/) { u *= std::cos(t1 - t0); };
  const auto faults = self_check(1.0, 0, 1, parareal::Adaptive{advance, 1e-8});
  ASSERT_EQ(faults.size(), 2U);
  expect_fault(faults, "two halves");
  EXPECT_TRUE(faults[1].starts_with("the adaptive solver ignores its tolerance")) << faults[1];
}

TEST(SelfCheck, TellsAnUnstableCoarseSolverFromAGrowingSolution) {
  const auto check = [](double rate, auto coarse_factor) { // u' = rate u
    return self_check(
        1.0, 0, 1, [=](double& u, double t0, double t1) { u *= std::exp(rate * (t1 - t0)); },
        [=](double& u, double, double) { u *= coarse_factor(rate); });
  };
  const auto forward_euler = [](double rate) { return 1 + rate; };
  expect_fault(check(-40, forward_euler), "disturbance by 5.9e+04,");                   // 39³
  expect_fault(check(-2.3, forward_euler), "by 2.2, and the fine one by at most 0.1."); // 1.3³ and exp(−2.3)
  const auto overflows = [](double& u, double, double) { u -= 40 * std::sinh(u); };
  expect_fault(self_check(1.0, 0, 1, halve, overflows), "unstable");
  for (const double rate : {-2.0, -1.9, 0.0, 0.5, 3.0}) {
    EXPECT_TRUE(check(rate, forward_euler).empty()) << rate;
  }
  EXPECT_TRUE(check(0.5, [](double rate) { return 1 / (1 - rate); }).empty());
}

TEST(SelfCheck, FindsForwardEulerUnstableOnASpring) {
  using State = std::array<double, 2>; // The position and the velocity, for x'' = −10⁴ x.
  const auto exact = [](State& u, double t0, double t1) {
    const double angle = 100 * (t1 - t0);
    u = {u[0] * std::cos(angle) + u[1] / 100 * std::sin(angle), u[1] * std::cos(angle) - 100 * u[0] * std::sin(angle)};
  };
  const auto euler = [](State& u, double t0, double t1) {
    u = {u[0] + (t1 - t0) * u[1], u[1] - 1e4 * (t1 - t0) * u[0]};
  };
  for (const double length : {0.02, 0.03, 0.05}) {
    expect_fault(self_check(State{1, 0}, 0, length, exact, euler), "unstable");
  }
  EXPECT_TRUE(self_check(State{1, 0}, 0, 0.001, exact, euler).empty());
}

TEST(SelfCheck, FindsAnInstabilityThatTheFirstStepDoesNotShow) {
  using State = std::vector<double>;
  const auto heat = [](double step) { // Forward Euler on a rod with cells of length 1 is stable for steps up to 0.5.
    return [=](State& u, double t0, double t1) {
      for (long steps = std::lround((t1 - t0) / step); steps > 0; --steps) {
        const State before = u;
        for (std::size_t i = 1; i + 1 < u.size(); ++i) {
          u[i] += step * (before[i - 1] - 2 * before[i] + before[i + 1]);
        }
      }
    };
  };
  State parabola;
  for (int i = 0; i <= 50; ++i) {
    parabola.push_back(i * (50 - i));
  }
  expect_fault(self_check(parabola, 0, 1, heat(0.0625), heat(1)), "unstable");
  EXPECT_TRUE(self_check(parabola, 0, 1, heat(0.0625), heat(0.5)).empty());
}

TEST(SelfCheck, NamesEachFault) {
  int calls = 0;
  expect_fault(self_check(
                   1.0, 0, 1, [&](double& u, double, double) { u += ++calls; }, halve),
               "repeatable");
  expect_fault(self_check(
                   1.0, 0, 1, [](double& u, double, double) { return u /= 2; }, halve),
               "changes its input");
  expect_fault(self_check(1.0, 0, 1, halve, halve, {.norm = [](double) { return 0.0; }}), "norm");
  const auto remember = [](Lossy& u, double, double) { u.value += ++u.hidden; };
  expect_fault(self_check(Lossy{}, 0, 1, remember, remember), "transfer");
  const auto shrink = [](BadSum& u, double, double) { u.value /= 2; };
  expect_fault(self_check(BadSum{}, 0, 1, shrink, shrink), "sum");
}

} // namespace
