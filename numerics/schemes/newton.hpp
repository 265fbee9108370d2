// Newton's method for r(x) = 0, with a Jacobian from differences and a fresh LU or GMRES in each iteration. It is slow,
// and gets through where a material jumps or changes by orders of magnitude.
#pragma once

#include "numerics/sparse/space.hpp"
#include "parareal/problem.hpp"

namespace parareal {

/// On a subdomain, vectors go on with the ghosts, whose residuals mean nothing. Only `tolerance` and `restrain` are
/// collective, and `restrain` refreshes the ghosts.
struct NonlinearSystem {
  /// Sets r(x), and the positive diagonal of r′.
  std::function<void(const Vector& x, Vector& residual, Vector& diagonal)> evaluate;
  /// Symmetric, definite and near r′ at the last x that was evaluated. Its pattern is that of r′.
  std::function<SparseMatrix()> tangent;
  /// The error in x that will do, after an evaluation.
  std::function<double()> tolerance;
  /// Shortens the moves from `from` that pass into a much steeper part of r. Returns whether there were any.
  std::function<bool(const Vector& from, Vector& to)> restrain;
};

/// From the guess in `x`. Returns false if it does not converge. It iterates on the space's multigrid, if there is any.
[[nodiscard]] bool solve_by_newton(const NonlinearSystem& equations, Space& space, Vector& x);

} // namespace parareal
