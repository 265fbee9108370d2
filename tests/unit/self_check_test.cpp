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
