#pragma once

#include "jobs/equations/problems.hpp"
#include "jobs/running/propagators.hpp"
#include "numerics/schemes/linear_system.hpp"
#include "numerics/sparse/cholesky.hpp"

namespace parareal {

/// Loads the apartment with about this many nodes.
inline std::unique_ptr<Equations> apartment(std::size_t nodes,
                                            const HeatData& heat = {.dirichlet = {{"conditioner", 23}}}) {
  return load_equations({.problem = {.nodes = nodes, .heat = heat}, .t_end = 1});
}

/// The baseline's time step: a product with B, then CHOLMOD's supernodal solve with METIS ordering.
class CholmodStepper {
public:
  explicit CholmodStepper(const LinearSystem& system) : step(implicit_step(system, 1, 0.002)), factor(step.a) {
    if (!factor.factorize(step.a)) {
      throw std::runtime_error("the matrix is not definite");
    }
  }

  void advance(Vector& state) {
    right_ = step.c;
    Eigen::VectorXd::Map(right_.data(), step.b.rows()).noalias() +=
        step.b * Eigen::VectorXd::Map(state.data(), step.b.rows());
    factor.solve(right_);
    state.swap(right_);
  }

  ImplicitStep step;
  Cholesky factor;

private:
  Vector right_;
};

} // namespace parareal
