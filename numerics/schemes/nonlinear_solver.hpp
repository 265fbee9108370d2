// The solver for the nonlinear equations that arise in each implicit stage of a time step.
#pragma once

#include "numerics/schemes/linear_stepper.hpp"
#include "numerics/schemes/newton.hpp"
#include "numerics/sparse/cholesky.hpp"
#include "numerics/sparse/conjugate_gradients.hpp"

namespace parareal {

/// Solves a series of similar nonlinear systems r(x) = 0 cheaply, by reusing one approximate Jacobian. Each iteration
/// solves with that old matrix, rescales the result to the current Jacobian's diagonal, and applies Anderson
/// acceleration. The matrix is renewed only when convergence is slow, and Newton's method takes over if that does not
/// help. The linear solves use either a Cholesky factorization or a rough run of conjugate gradients.
class NonlinearSolver {
public:
  /// Makes a solver that uses Cholesky factorizations of matrices with the sparsity of `pattern`. `approve`, if given,
  /// is told the factor's size in bytes, and may throw to refuse it.
  NonlinearSolver(const SparseMatrix& pattern, const MemoryCheck& approve);
  /// Makes a solver that uses conjugate gradients, on unknowns that the ranks of `space` share. `multigrid` asks for
  /// that preconditioner even where it would not be chosen.
  NonlinearSolver(std::shared_ptr<Space> space, bool multigrid) : space_(std::move(space)), multigrid_(multigrid) {}

  /// Solves r(x) = 0. `x` holds a guess on entry and the solution on return. Returns false if it does not converge.
  [[nodiscard]] bool solve(const NonlinearSystem& equations, Vector& x);
  /// Tells where the last solve was furthest from converged, for error messages. Returns the index of this rank's
  /// unknown with the largest |residual / Jacobian diagonal|, and that ratio, which is infinite in place of NaN.
  [[nodiscard]] std::pair<std::size_t, double> worst() const;

private:
  /// Runs the accelerated iteration with the reused matrix, from the guess in `x`. Returns whether it converged.
  bool iterate(const NonlinearSystem& equations, Vector& x);
  /// Makes `tangent` the approximate Jacobian that later iterations solve with, by factorizing it or by setting up
  /// conjugate gradients. Returns false if it is found not to be positive definite.
  bool factorize(SparseMatrix tangent);
  /// Evaluates the equations at `x` into `residual_` and `diagonal_`. Returns the Euclidean norm of the residual over
  /// all ranks, with each element divided by the square root of its diagonal entry.
  double evaluate(const NonlinearSystem& equations, const Vector& x);
  /// Takes one step of Anderson acceleration. Each recent iteration has proposed a target, x + correction. This moves
  /// `x` to the combination of the targets whose corrections cancel best.
  void accelerate(Vector& x);

  /// Returns the number of unknowns that this rank owns. They come first in each vector, before other ranks' ghosts.
  [[nodiscard]] Eigen::Index owned() const { return static_cast<Eigen::Index>(residual_.size() - space_->ghosts()); }

  /// The ranks that share the unknowns.
  std::shared_ptr<Space> space_ = std::make_shared<Space>();
  /// Whether conjugate gradients are asked to use multigrid even where they would not choose it.
  bool multigrid_ = false;
  std::optional<Cholesky> cholesky_; ///< The direct solver. Empty if conjugate gradients are used.
  /// Multiplies a vector in place by the inverse of the reused approximate Jacobian, and returns false if that fails.
  /// It is null while there is no such matrix.
  std::function<bool(Vector&)> inverse_;
  Vector factored_diagonal_; ///< The Jacobian's diagonal at the time when `inverse_` was built.
  Vector residual_;          ///< The residual r(x) at the last x that was evaluated.
  Vector diagonal_;          ///< The Jacobian's diagonal at the last x that was evaluated.
  Vector correction_;        ///< The change of x that the current iteration proposes, before acceleration.

  /// For Anderson acceleration: how the correction changed in each recent iteration, as a column scaled to norm 1.
  Eigen::MatrixXd correction_changes_;
  /// For Anderson acceleration: how the target x + correction changed in each recent iteration. Each column is scaled
  /// by the factor of its column in `correction_changes_`.
  Eigen::MatrixXd target_changes_;
  Eigen::VectorXd last_correction_; ///< The correction that the previous iteration proposed.
  Eigen::VectorXd last_target_;     ///< The previous iteration's x + correction.
  Eigen::Index history_ = 0;        ///< The number of iterations since Anderson acceleration was last restarted.
};

} // namespace parareal
