// What the C++ benchmarks share: the apartment, which is the built-in heat problem, and a plain time stepper to compare
// with.
#pragma once

#include "jobs/equations/problems.hpp"
#include "jobs/running/propagators.hpp"
#include "numerics/schemes/linear_system.hpp"
#include "numerics/sparse/cholesky.hpp"

namespace parareal {

/// Loads the apartment with a mesh of about this many nodes. By default, its air conditioner is held at 23 degrees.
inline std::unique_ptr<Equations> apartment(std::size_t nodes,
                                            const HeatData& heat = {.dirichlet = {{"conditioner", 23}}}) {
  return load_equations({.problem = {.nodes = nodes, .heat = heat}, .t_end = 1});
}

/// The baseline that the benchmarks compare with. It takes backward Euler steps A u⁺ = B u + c of length 0.002, each by
/// a sparse product with B and then CHOLMOD's supernodal solve with METIS ordering.
class CholmodStepper {
public:
  /// Builds and factorizes the matrix of a step. Throws std::runtime_error if it is not positive definite.
  explicit CholmodStepper(const LinearSystem& system) : step(implicit_step(system, 1, 0.002)), factor(step.a) {
    if (!factor.factorize(step.a)) {
      throw std::runtime_error("the matrix is not definite");
    }
  }

  /// Advances the state in place by one time step.
  void advance(Vector& state) {
    right_ = step.c;
    Eigen::VectorXd::Map(right_.data(), step.b.rows()).noalias() +=
        step.b * Eigen::VectorXd::Map(state.data(), step.b.rows());
    factor.solve(right_);
    state.swap(right_);
  }

  ImplicitStep step; ///< The matrices A and B and the load c of one time step.
  Cholesky factor;   ///< The Cholesky factorization of A.

private:
  Vector right_; ///< A buffer for the right-hand side, which is kept so that a step allocates nothing.
};

} // namespace parareal
