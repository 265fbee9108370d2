#include "numerics/formulas/formula.hpp"
#include "numerics/formulas/tables.hpp"

#include <gtest/gtest.h>
#include <rapidcheck.h>

namespace parareal {
namespace {

Formula formula(const std::string& text) { return {Quantity(normalised(text)), std::make_shared<Tables>(), "test"}; }

TEST(Formulas, MeanWhatMathematicsDoes) {
  for (const auto& [text, value] :
       std::initializer_list<std::pair<const char*, double>>{{"-t^2", -9},
                                                             {"2^t^2", 512},
                                                             {"1/2*t", 1.5},
                                                             {"log(exp(t)) + log10(1e3)", 6},
                                                             {"7200/1h + 2min + 1 d + 1s", 86523},
                                                             {"min(t, 1min)", 3},
                                                             {"mod(-1, t)", 2},
                                                             {"sin (pi/2) \u2212 x", 0},
                                                             {"t >= 3 && u != 0 ? y : z", 2},
                                                             {"atan2(0, -x)/pi + sign(-t)", 0}}) {
    EXPECT_NEAR(formula(text)({{1, 2, 5}, 3, 7}), value, 1e-12) << text;
  }
}

/// Generates the text of a random formula in t, x and y, whose operators nest up to `depth` deep.
std::string random_formula(int depth) {
  if (depth == 0) {
    return *rc::gen::element<std::string>("t", "x", "y", "2e-1", "sin(t)", "exp(-x)", "t^2", "2^-y", "3min",
                                          "(t>1?2:3)");
  }
  const std::string text = random_formula(depth - 1) + *rc::gen::element("+", " - ", "*", "/", "*-") +
                           random_formula(*rc::gen::inRange(0, depth));
  return *rc::gen::arbitrary<bool>() ? text : '(' + text + ')';
}

TEST(Formulas, EqualTheSumOfTheirProducts) {
  EXPECT_TRUE(rc::check([] {
    const std::string text = random_formula(3);
    RC_PRE(formula_fault(text, "txy", {}).empty() && text.find('/') == text.rfind('/'));
    const EvaluationPoint site{{0.37, 1.9, 0}, 1.3};
    const auto products = formula(text + "+t*x").products();
    RC_PRE(products.has_value() && std::abs(formula(text + "+t*x").unchecked(site)) < 1e9);
    double sum = 0;
    for (const auto& [in_time, in_space] : *products) {
      sum += in_time({.t = site.t}) * in_space({site.at});
    }
    RC_ASSERT(std::abs(sum - formula(text + "+t*x")(site)) < 1e-6 * (1 + std::abs(sum)));
  }));
  EXPECT_EQ(formula("-(x + t) * (1 - y*sin(t)) / exp(t)").products()->size(), 4);
  for (const char* text : {"exp(x - t)", "1/(x + t)", "x < t ? 1 : 0", "(x*t)^2", "u*t"}) {
    EXPECT_FALSE(formula(text).products()) << text;
  }
}

} // namespace
} // namespace parareal
