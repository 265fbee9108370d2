// Solves r(x) = 0 with an old factor of a matrix near r′, scaled to today's diagonal, and Anderson's acceleration.
// It factorizes anew only when that is slow, and turns to Newton's method when that does not help.
#pragma once

#include "numerics/schemes/linear_stepper.hpp"
#include "numerics/schemes/newton.hpp"
#include "numerics/sparse/cholesky.hpp"

namespace parareal {

class NonlinearSolver {
public:
  /// `approve`, if given, is asked about the factorization.
  NonlinearSolver(const SparseMatrix& pattern, const Approval& approve);

  /// From the guess in `x`. Returns false if it does not converge.
  [[nodiscard]] bool solve(const Equations& equations, Vector& x);
  /// The unknown that was furthest from its balance at the end.
  [[nodiscard]] std::size_t worst() const;

private:
  bool iterate(const Equations& equations, Vector& x);
  bool factorize(const SparseMatrix& tangent);
  /// Sets `residual_` and `diagonal_`, and returns the residual's size.
  double evaluate(const Equations& equations, const Vector& x);
  void accelerate(Vector& x);

  Cholesky cholesky_;
  std::optional<LinearStepper> inverse_;
  Vector factored_diagonal_;
  Vector residual_;
  Vector diagonal_;
  Vector correction_;

  Eigen::MatrixXd correction_changes_; ///< these two have a column for each of the last iterations
  Eigen::MatrixXd target_changes_;
  Eigen::VectorXd last_correction_;
  Eigen::VectorXd last_target_;
  Eigen::Index history_ = 0; ///< iterations since the acceleration began
};

} // namespace parareal
