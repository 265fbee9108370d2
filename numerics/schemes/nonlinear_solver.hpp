// Solves r(x) = 0 with an old factor of a matrix near r′, scaled to today's diagonal, and Anderson's acceleration.
// It factorizes anew only when that is slow, and turns to Newton's method when that does not help.
// The iterative solver has a rough solve by conjugate gradients in place of the factor.
#pragma once

#include "numerics/schemes/linear_stepper.hpp"
#include "numerics/schemes/newton.hpp"
#include "numerics/sparse/cholesky.hpp"
#include "numerics/sparse/conjugate_gradients.hpp"

namespace parareal {

class NonlinearSolver {
public:
  /// The direct one. `approve`, if given, is asked about the factorization.
  NonlinearSolver(const SparseMatrix& pattern, const Approval& approve);
  /// The iterative one. `multigrid` is as for ConjugateGradients.
  NonlinearSolver(std::shared_ptr<Space> space, bool multigrid) : space_(std::move(space)), multigrid_(multigrid) {}

  /// From the guess in `x`. Returns false if it does not converge.
  [[nodiscard]] bool solve(const NonlinearSystem& equations, Vector& x);
  /// The rank's unknown that was furthest from its balance at the end, and by how much.
  [[nodiscard]] std::pair<std::size_t, double> worst() const;

private:
  bool iterate(const NonlinearSystem& equations, Vector& x);
  bool factorize(SparseMatrix tangent);
  /// Sets `residual_` and `diagonal_`, and returns the residual's size.
  double evaluate(const NonlinearSystem& equations, const Vector& x);
  void accelerate(Vector& x);

  [[nodiscard]] Eigen::Index owned() const { return static_cast<Eigen::Index>(residual_.size() - space_->ghosts()); }

  std::shared_ptr<Space> space_ = std::make_shared<Space>();
  bool multigrid_ = false;
  std::optional<Cholesky> cholesky_;
  std::function<bool(Vector&)> inverse_; ///< in place; false if it fails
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
