#include "numerics/schemes/nonlinear_solver.hpp"

#include "numerics/sparse/pack.hpp"

#include <Eigen/Cholesky>

namespace parareal {
namespace {

constexpr Eigen::Index depth = 6;
constexpr int patience = 16; // iterations with one factor
constexpr int most_iterations = 3 * patience;
constexpr int most_retreats = 4;

} // namespace

NonlinearSolver::NonlinearSolver(const SparseMatrix& pattern, const Approval& approve)
    : cholesky_(pattern), correction_changes_(pattern.rows(), depth), target_changes_(pattern.rows(), depth) {
  if (approve) {
    approve(sizeof(double) * cholesky_.stored_values());
  }
}

bool NonlinearSolver::factorize(const SparseMatrix& tangent) {
  inverse_.reset();
  history_ = 0;
  if (!cholesky_.factorize(tangent)) {
    return false;
  }
  ImplicitStep plain{{}, {tangent.rows(), tangent.rows()}, Vector(residual_.size())};
  plain.b.setIdentity();
  inverse_.emplace(pack(cholesky_, plain));
  factored_diagonal_ = diagonal_;
  return true;
}

double NonlinearSolver::evaluate(const Equations& equations, const Vector& x) {
  equations.evaluate(x, residual_, diagonal_);
  const Vector& scale = inverse_ ? factored_diagonal_ : diagonal_;
  return (view(residual_).array() / view(scale).array().sqrt()).matrix().stableNorm();
}

/// Moves to the mix of the last targets x + correction whose corrections cancel best.
void NonlinearSolver::accelerate(Vector& x) {
  view(x) += view(correction_);
  if (history_ > 0) {
    const Eigen::Index column = (history_ - 1) % depth;
    const double length = (view(correction_) - last_correction_).stableNorm() + 1e-300;
    correction_changes_.col(column) = (view(correction_) - last_correction_) / length;
    target_changes_.col(column) = (view(x) - last_target_) / length;
  }
  last_correction_ = view(correction_);
  last_target_ = view(x);
  if (const Eigen::Index known = std::min(history_++, depth); known > 0) {
    const auto changes = correction_changes_.leftCols(known);
    Eigen::MatrixXd gram = changes.transpose().lazyProduct(changes);
    gram.diagonal().array() += 1e-10;
    const Eigen::VectorXd mix = gram.llt().solve(changes.transpose() * view(correction_));
    view(x).noalias() -= target_changes_.leftCols(known) * mix;
  }
}

bool NonlinearSolver::solve(const Equations& equations, Vector& x) {
  const Vector guess = x;
  if (iterate(equations, x)) {
    return true;
  }
  inverse_.reset(); // it may be that of a wild guess
  const bool solved = solve_by_newton(equations, x = guess);
  equations.evaluate(x, residual_, diagonal_);
  return solved;
}

bool NonlinearSolver::iterate(const Equations& equations, Vector& x) {
  double size = evaluate(equations, x);
  double earlier_size = size;
  history_ = 0;
  for (int iteration = 1; iteration <= most_iterations && std::isfinite(size); ++iteration) {
    if (!inverse_ || iteration % patience == 0) {
      if (!factorize(equations.tangent())) {
        return false;
      }
      size = earlier_size = evaluate(equations, x);
    }
    correction_ = residual_;
    inverse_->advance_alone(correction_);
    view(correction_).array() *= -view(factored_diagonal_).array() / view(diagonal_).array();
    const Vector from = x;
    if (view(correction_).cwiseAbs().maxCoeff<Eigen::PropagateNaN>() <= equations.tolerance()) {
      view(x) += view(correction_);
      if (!equations.restrain(from, x)) {
        return true;
      }
      x = from;
    }
    const double limit = std::max(size, earlier_size);
    earlier_size = size;
    double share = history_ > 0 ? 1 : 0.5;
    accelerate(x);
    const bool restrained = equations.restrain(from, x);
    history_ = restrained ? 0 : history_;
    size = evaluate(equations, x);
    for (int retreat = 0; retreat < most_retreats && !restrained && !(size < limit); ++retreat, share /= 2) {
      history_ = 0;
      view(x) = view(from) + share * view(correction_);
      (void)equations.restrain(from, x);
      size = evaluate(equations, x);
    }
  }
  return false;
}

std::size_t NonlinearSolver::worst() const {
  Eigen::Index index = 0;
  (view(residual_).array() / view(diagonal_).array()).abs().maxCoeff(&index);
  return static_cast<std::size_t>(index);
}

} // namespace parareal
