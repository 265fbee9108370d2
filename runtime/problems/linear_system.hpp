#pragma once

#include "parareal/problem.hpp"
#include "problems/stepping.hpp"
#include "sparse/matrix.hpp"

namespace parareal {

/// M u' = −K u + f
struct LinearSystem {
  SparseMatrix mass;
  SparseMatrix stiffness;
  Vector load;

  [[nodiscard]] bool symmetric() const { return is_symmetric(mass) && is_symmetric(stiffness); }
};

/// A u⁺ = B u + c
struct ImplicitStep {
  SparseMatrix a;
  SparseMatrix b;
  Vector c;
};

/// One step of the θ-method.
[[nodiscard]] inline ImplicitStep implicit_step(const LinearSystem& system, double theta, double step) {
  ImplicitStep result{system.mass + theta * step * system.stiffness,
                      system.mass - (1 - theta) * step * system.stiffness, system.load};
  for (double& value : result.c) {
    value *= step;
  }
  return result;
}

} // namespace parareal
