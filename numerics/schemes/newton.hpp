// Newton's method for r(x) = 0, with a Jacobian from finite differences and a fresh LU factorization or GMRES solve in
// each iteration. It is slow, but converges even where a material jumps or changes by orders of magnitude.
#pragma once

#include "numerics/sparse/space.hpp"
#include "parareal/problem.hpp"

namespace parareal {

/// A system of nonlinear equations r(x) = 0, given as the callbacks that the nonlinear solvers need.
///
/// If the unknowns are divided among ranks, each vector holds the rank's own unknowns and then its ghosts (copies of
/// other ranks' unknowns), whose residuals mean nothing. Only `tolerance` and `restrain` communicate, so all ranks must
/// call these two together.
struct NonlinearSystem {
  /// Computes the residual r(x), and the diagonal of the Jacobian r′(x), which must be positive.
  std::function<void(const Vector& x, Vector& residual, Vector& diagonal)> evaluate;
  /// Returns a symmetric positive definite approximation of the Jacobian at the x last passed to `evaluate`. It has the
  /// Jacobian's sparsity pattern.
  std::function<SparseMatrix()> tangent;
  /// Returns the error in x, in the maximum norm, that is small enough to stop. Call it after `evaluate`.
  std::function<double()> tolerance;
  /// Limits a proposed move of x: pulls `to` back towards `from` wherever the move enters a much steeper part of r, and
  /// keeps the ghosts of `to` up to date. Returns whether it changed anything.
  std::function<bool(const Vector& from, Vector& to)> restrain;
};

/// Solves r(x) = 0 by Newton's method with a line search. `x` holds a guess on entry and the solution on return.
/// Returns false if it does not converge. The linear systems are solved by GMRES if `space` offers multigrid, and
/// otherwise by LU factorization.
[[nodiscard]] bool solve_by_newton(const NonlinearSystem& equations, Space& space, Vector& x);

} // namespace parareal
