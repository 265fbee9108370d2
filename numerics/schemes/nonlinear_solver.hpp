// Solves r(x) = 0 with an old factor of a matrix near r′, scaled to today's diagonal, and Anderson's acceleration.
// It factorizes anew only when that is slow.
#pragma once

#include "numerics/schemes/linear_stepper.hpp"
#include "numerics/sparse/cholesky.hpp"

namespace parareal {

class NonlinearSolver {
public:
  struct Equations {
    /// Sets r(x), and the positive diagonal of r′.
    std::function<void(const Vector& x, Vector& residual, Vector& diagonal)> evaluate;
    /// Symmetric, definite and near r′ at the last x that was evaluated. Its pattern never changes.
    std::function<SparseMatrix()> tangent;
    /// The error in x that will do, after an evaluation.
    std::function<double()> tolerance;
  };

  /// `approve`, if given, is asked about the factorization.
  NonlinearSolver(const SparseMatrix& pattern, const Approval& approve);

  /// From the guess in `x`. Returns false if it does not converge.
  [[nodiscard]] bool solve(const Equations& equations, Vector& x);
  /// The unknown that was furthest from its balance at the end.
  [[nodiscard]] std::size_t worst() const;

private:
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
