// Tests the sparse solvers for batches of states against a plain dense solve.
#include "numerics/schemes/linear_stepper.hpp"
#include "numerics/sparse/iterated_step.hpp"
#include "numerics/sparse/lu_factor.hpp"
#include "numerics/sparse/pack.hpp"

#include <Eigen/LU>
#include <gtest/gtest.h>
#include <random>
#include <rapidcheck.h>

namespace parareal {
namespace {

/// The time step A u⁺ = B u + c, with dense matrices.
struct Step {
  Eigen::MatrixXd a;
  Eigen::MatrixXd b;
  Vector c;

  /// Returns the step with sparse matrices, as the solvers under test take it.
  [[nodiscard]] ImplicitStep sparse() const { return {a.sparseView(), b.sparseView(), c}; }

  /// Returns the state after `steps` steps, computed by dense LU factorization as the reference.
  [[nodiscard]] Eigen::VectorXd advanced(const Vector& state, std::size_t steps) const {
    const Eigen::PartialPivLU<Eigen::MatrixXd> factor(a);
    Eigen::VectorXd u = Eigen::VectorXd::Map(state.data(), a.rows());
    for (std::size_t step = 0; step < steps; ++step) {
      u = factor.solve(b * u + Eigen::VectorXd::Map(c.data(), a.rows()));
    }
    return u;
  }
};

Vector random_vector(Eigen::Index size, std::mt19937& random) {
  Vector values(static_cast<std::size_t>(size));
  std::ranges::generate(values, [&] { return std::uniform_real_distribution(-1.0, 1.0)(random); });
  return values;
}

/// Makes a random step with `size` unknowns and up to `links` couplings, whose A is symmetric positive definite.
Step random_step(Eigen::Index size, Eigen::Index links, std::mt19937& random) {
  Step step{Eigen::MatrixXd::Identity(size, size), Eigen::MatrixXd::Identity(size, size), random_vector(size, random)};
  std::uniform_int_distribution<Eigen::Index> any(0, size - 1);
  for (const double weight : random_vector(links, random)) {
    const Eigen::Index i = any(random);
    const Eigen::Index j = any(random);
    step.a(i, i) += std::abs(weight);
    step.a(j, j) += std::abs(weight);
    step.a(i, j) += i == j ? 0 : weight;
    step.a(j, i) = step.a(i, j);
    step.b(i, j) = step.b(j, i) = weight / 4;
  }
  return step;
}

/// Advances `count` random states with `stepper`, which must take `steps` steps. Returns the sum of their Euclidean
/// distances from the dense reference, which bounds the largest.
double largest_error(LinearStepper& stepper, const Step& step, std::size_t count, std::size_t steps,
                     std::mt19937& random) {
  std::vector<Vector> states(count);
  std::ranges::generate(states, [&] { return random_vector(step.a.rows(), random); });
  const std::vector<Vector> before = states;
  std::vector<Vector*> pointers(count);
  std::ranges::transform(states, pointers.begin(), [](Vector& state) { return &state; });
  NoPoll poll;
  stepper.advance(pointers, std::vector<Slice>(count), poll);
  double error = 0;
  for (std::size_t i = 0; i < count; ++i) {
    error += (Eigen::VectorXd::Map(states[i].data(), step.a.rows()) - step.advanced(before[i], steps)).norm();
  }
  return error;
}

TEST(Batch, AgreesWithTheReferenceForAnyPatternAndWidth) {
  EXPECT_TRUE(rc::check([](unsigned seed) {
    std::mt19937 random(seed);
    const Eigen::Index size = *rc::gen::inRange(1, 120);
    const Step step = random_step(size, size * *rc::gen::inRange(0, 6), random);
    Cholesky cholesky(step.a.sparseView());
    RC_ASSERT(cholesky.factorize(step.a.sparseView()));
    const std::size_t steps = *rc::gen::inRange(1U, 5U);
    LinearStepper stepper(pack(cholesky, step.sparse()), {Scheme::backward_euler, steps});
    for (int use = 0; use < 2; ++use) {
      RC_ASSERT(largest_error(stepper, step, *rc::gen::inRange(1U, 70U), steps, random) < 1e-10);
    }
  }));
}

TEST(Iterated, AgreesWithTheReferenceForAnyPatternAndWidth) {
  EXPECT_TRUE(rc::check([](unsigned seed) {
    std::mt19937 random(seed);
    const Eigen::Index size = *rc::gen::inRange(1, 120);
    const Step step = random_step(size, size * *rc::gen::inRange(0, 6), random);
    const std::size_t steps = *rc::gen::inRange(1U, 8U);
    LinearStepper stepper(std::make_shared<IteratedStep>(step.sparse(), Eigen::VectorXd::Ones(size),
                                                         std::make_shared<Space>(), false,
                                                         [](double largest) { return 1e-14 * largest; }),
                          {Scheme::backward_euler, steps});
    for (int use = 0; use < 2; ++use) {
      RC_ASSERT(largest_error(stepper, step, *rc::gen::inRange(1U, 12U), steps, random) < 1e-9);
    }
  }));
}

TEST(Lu, AgreesWithTheReferenceWithoutSymmetry) {
  std::mt19937 random(1);
  Step step = random_step(50, 150, random);
  step.a(3, 40) += 0.5;
  LinearStepper stepper(std::make_shared<LuFactor>(step.sparse()), {Scheme::backward_euler, 4});
  EXPECT_LT(largest_error(stepper, step, 3, 4, random), 1e-10);
}

} // namespace
} // namespace parareal
