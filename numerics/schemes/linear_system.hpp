// A linear system, and what a scheme makes of it.
#pragma once

#include "numerics/schemes/stepping.hpp"
#include "numerics/sparse/matrix.hpp"
#include "parareal/problem.hpp"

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

/// (M + γ δt K) u⁺ = (M − (1 − γ) δt K) u + δt f, which is a step of any scheme that takes one solve.
[[nodiscard]] ImplicitStep implicit_step(const LinearSystem& system, double gamma, double step);

/// A scheme's step as repeats of one implicit step S: u⁺ = Σ_j weights[j] Sʲ(u). With no weights, u⁺ = S(u).
struct LinearStep {
  ImplicitStep solve;
  Vector weights;
};
[[nodiscard]] LinearStep linear_step(const LinearSystem& system, const Scheme& scheme, double step);

} // namespace parareal
