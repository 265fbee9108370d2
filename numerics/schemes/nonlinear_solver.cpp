#include "numerics/schemes/nonlinear_solver.hpp"

#include "numerics/sparse/pack.hpp"
#include "parareal/errors.hpp"

#include <Eigen/Cholesky>

namespace parareal {
namespace {

constexpr Eigen::Index depth = 6; ///< The number of earlier iterations that Anderson acceleration remembers.
constexpr int patience = 16;      ///< The number of iterations in one solve after which the Jacobian is renewed.
constexpr int most_iterations = 3 * patience;
constexpr int most_retreats = 4; ///< How many ever shorter steps are tried when a step makes the residual grow.
constexpr double rough = 1e-2;   ///< The relative error that a linear solve by conjugate gradients may leave.

} // namespace

NonlinearSolver::NonlinearSolver(const SparseMatrix& pattern, const MemoryCheck& approve) : cholesky_(pattern) {
  if (approve) {
    approve(sizeof(double) * cholesky_->stored_values());
  }
}

bool NonlinearSolver::factorize(SparseMatrix tangent) {
  inverse_ = nullptr;
  history_ = 0;
  factored_diagonal_ = diagonal_;
  if (cholesky_) {
    if (!cholesky_->factorize(tangent)) {
      return false;
    }
    ImplicitStep plain{{}, {tangent.rows(), tangent.rows()}, Vector(residual_.size())};
    plain.b.setIdentity();
    inverse_ = [stepper = LinearStepper(pack(*cholesky_, plain))](Vector& values) mutable {
      stepper.advance_alone(values);
      return true;
    };
    return true;
  }
  const Eigen::VectorXd sums = (tangent.transpose() * Eigen::VectorXd::Ones(tangent.rows())).head(owned());
  if (space_->any(!(tangent.diagonal().head(owned()).array() > 0).all() || !sums.allFinite())) {
    return false;
  }
  inverse_ = [solver = std::make_shared<ConjugateGradients>(std::move(tangent), sums, space_, multigrid_),
              size = static_cast<std::size_t>(owned())](Vector& values) {
    try {
      solver->solve(std::span(values).first(size), [](double largest) { return rough * largest; });
    } catch (const RunError&) {
      return false;
    }
    return true;
  };
  return true;
}

double NonlinearSolver::evaluate(const NonlinearSystem& equations, const Vector& x) {
  equations.evaluate(x, residual_, diagonal_);
  const Vector& scale = inverse_ ? factored_diagonal_ : diagonal_;
  return space_->length((view(residual_).array() / view(scale).array().sqrt()).matrix().head(owned()).stableNorm());
}

void NonlinearSolver::accelerate(Vector& x) {
  view(x) += view(correction_);
  correction_changes_.resize(std::ssize(x), depth);
  target_changes_.resize(std::ssize(x), depth);
  if (history_ > 0) {
    const Eigen::Index column = (history_ - 1) % depth;
    const double length = space_->length((view(correction_) - last_correction_).head(owned()).stableNorm()) + 1e-300;
    correction_changes_.col(column) = (view(correction_) - last_correction_) / length;
    target_changes_.col(column) = (view(x) - last_target_) / length;
  }
  last_correction_ = view(correction_);
  last_target_ = view(x);
  if (const Eigen::Index known = std::min(history_++, depth); known > 0) {
    const auto changes = correction_changes_.topLeftCorner(owned(), known);
    Eigen::MatrixXd products(known, known + 1);
    products << changes.transpose().lazyProduct(changes), changes.transpose() * view(correction_).head(owned());
    space_->add_up({products.data(), static_cast<std::size_t>(products.size())});
    Eigen::MatrixXd gram = products.leftCols(known);
    gram.diagonal().array() += 1e-10;
    const Eigen::VectorXd mix = gram.llt().solve(Eigen::VectorXd(products.col(known)));
    view(x).noalias() -= target_changes_.leftCols(known) * mix;
  }
}

bool NonlinearSolver::solve(const NonlinearSystem& equations, Vector& x) {
  const Vector guess = x;
  if (iterate(equations, x)) {
    return true;
  }
  inverse_ = nullptr; // The matrix may come from an iterate that was far off.
  const bool solved = (cholesky_ || space_->has_multigrid()) && solve_by_newton(equations, *space_, x = guess);
  equations.evaluate(x, residual_, diagonal_);
  return solved;
}

bool NonlinearSolver::iterate(const NonlinearSystem& equations, Vector& x) {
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
    if (!inverse_(correction_)) {
      return false;
    }
    view(correction_).array() *= -view(factored_diagonal_).array() / view(diagonal_).array();
    space_->refresh(correction_);
    const Vector from = x;
    if (const double tolerance = equations.tolerance();
        space_->maximum(view(correction_).cwiseAbs().maxCoeff<Eigen::PropagateNaN>()) <= tolerance) {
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

std::pair<std::size_t, double> NonlinearSolver::worst() const {
  Eigen::Index index = 0;
  const double imbalance = (view(residual_).array() / view(diagonal_).array()).head(owned()).abs().maxCoeff(&index);
  return {index, std::isnan(imbalance) ? HUGE_VAL : imbalance};
}

} // namespace parareal
