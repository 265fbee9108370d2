#include "numerics/sparse/conjugate_gradients.hpp"

#include "parareal/errors.hpp"

#include <fmt/format.h>
#include <random>

namespace parareal {
namespace {

/// Holds one number for each of the `Width` vectors that are solved together.
template <int Width> using Lanes = Eigen::Array<double, Width, 1>;

/// Returns a writable view of one row of `Width` interleaved vectors.
template <int Width> auto lanes(double* batch, Eigen::Index row) { return Lanes<Width>::Map(batch + row * Width); }
/// Returns a read-only view of one row of `Width` interleaved vectors.
template <int Width> auto lanes(const double* batch, Eigen::Index row) {
  return Lanes<Width>::Map(batch + row * Width);
}

/// Computes y = A x for `Width` interleaved vectors. The matrix is symmetric and compressed; its columns serve as rows.
template <int Width> void multiply_batch(const SparseMatrix& matrix, const double* x, double* y) {
  const int* const starts = matrix.outerIndexPtr();
  const int* const columns = matrix.innerIndexPtr();
  const double* const values = matrix.valuePtr();
  for (Eigen::Index row = 0; row < matrix.cols(); ++row) {
    Lanes<Width> sum = Lanes<Width>::Zero();
    for (int at = starts[row]; at < starts[row + 1]; ++at) {
      sum += values[at] * lanes<Width>(x, columns[at]);
    }
    lanes<Width>(y, row) = sum;
  }
}

/// This safety factor covers the part of the error that one multigrid cycle does not show.
constexpr double cycle_margin = 5;

/// Throws a RunError that says why the iterative solver failed, and what the user can try.
[[noreturn]] void fail(const std::string& cause) {
  throw RunError("the iterative solver failed: " + cause + "; try --solver direct, or shorter steps");
}

} // namespace

SymmetricOperator::SymmetricOperator(SparseMatrix&& matrix, Space& space, bool distributed) {
  local_matrix_.swap(matrix);
  local_matrix_.makeCompressed();
  if (distributed) {
    distributed_ = space.distribute(local_matrix_);
    SparseMatrix().swap(local_matrix_);
  }
}

void SymmetricOperator::multiply(const double* x, double* y, std::size_t width) const {
  distributed_ ? distributed_->multiply(x, y)
               : (width == 1   ? multiply_batch<1>
                  : width == 2 ? multiply_batch<2>
                               : multiply_batch<4>)(local_matrix_, x, y);
}

/// Carries out one conjugate gradient solve for `Width` interleaved right-hand sides, and holds its vectors. The
/// residuals are scaled so that their squares neither overflow nor vanish.
template <int Width> class ConjugateGradients::Iterates {
public:
  /// Prepares a solve that improves the guesses in `x` in place, with the matrix and work arrays of `solver`.
  Iterates(ConjugateGradients& solver, double* x) : solver_(solver), x_(x) {}

  /// Iterates until the estimated error of every solution is within what `accuracy` allows. Throws RunError if that
  /// takes too many iterations, or if the matrix is not positive definite.
  void solve(const double* right, const AllowedError& accuracy) {
    const Row allowed = begin(right).unaryExpr(accuracy) / scale_;
    const std::size_t most = solver_.multigrid_ ? 500 : 20'000;
    Row earlier_product = Row::Ones();
    Row step = Row::Zero();
    Eigen::Array<bool, Width, 1> open = Eigen::Array<bool, Width, 1>::Constant(true);
    for (std::size_t iteration = 0;; ++iteration) {
      auto [product, error] = advance(step);
      if (!error.allFinite() || !scale_.allFinite()) {
        std::fill_n(x_, rows_ * Width, NAN);
        return;
      }
      open = open && error > allowed;
      if (!open.any()) {
        return;
      }
      if (iteration == most) {
        fail(fmt::format("after {} iterations its error is {:.2g}, where {:.2g} would do", most,
                         (error * scale_).maxCoeff(), (allowed * scale_).minCoeff()));
      }
      const Row curvature = update_direction(open.select(product / earlier_product, 0), iteration == 0);
      step = open.select(product / curvature, 0);
      earlier_product = product;
      indefinite_ = (open && !(curvature > 0 && product > 0)).any();
    }
  }

private:
  using Row = Lanes<Width>;
  static std::span<double> as_span(auto& values) { return {values.data(), static_cast<std::size_t>(values.size())}; }

  /// Computes and scales the initial residuals `right` − A x. Returns an estimate of each solution's maximum norm.
  Row begin(const double* right) {
    solver_.a_->multiply(x_, r_, Width);
    Row size = Row::Zero();
    Row move = Row::Zero();
    for (Eigen::Index i = 0; i < rows_; ++i) {
      lanes<Width>(r_, i) = lanes<Width>(right, i) - lanes<Width>(r_, i);
      size = size.max(lanes<Width>(x_, i).abs());
      move = move.max(lanes<Width>(r_, i).abs() * solver_.inverse_diagonal_[i]);
    }
    Eigen::Array<double, Width, 2> largest;
    largest << size, move;
    solver_.space_->maximise(as_span(largest));
    scale_ = largest.col(1).max(1e-290);
    const Row inverse = scale_.inverse();
    for (Eigen::Index i = 0; i < rows_; ++i) {
      lanes<Width>(r_, i) *= inverse;
    }
    return largest.rowwise().maxCoeff();
  }

  /// Moves each solution by its `step` along the search direction, and updates its residual r. Returns r·z, where z is
  /// the preconditioned residual, and an estimate of the remaining error, both for the scaled residuals.
  std::pair<Row, Row> advance(const Row& step) {
    const Row move = step * scale_;
    const bool moves = (step != 0).any();
    Row product = Row::Zero();
    Row error = Row::Zero();
    for (Eigen::Index i = 0; i < rows_; ++i) {
      auto r = lanes<Width>(r_, i);
      if (moves) {
        lanes<Width>(x_, i) += move * lanes<Width>(p_, i);
        r -= step * lanes<Width>(q_, i);
      }
      product += r.square() * solver_.inverse_diagonal_[i];
      error = error.max(r.abs() * solver_.inverse_masses_[i]);
    }
    if (solver_.multigrid_) {
      solver_.a_->distributed()->cycle(r_, q_);
      const auto z = Eigen::VectorXd::Map(q_, rows_);
      product[0] = z.dot(Eigen::VectorXd::Map(r_, rows_));
      error[0] =
          solver_.trusts_cycle_ ? std::min(error[0], cycle_margin * z.template lpNorm<Eigen::Infinity>()) : error[0];
    }
    solver_.space_->add_up(as_span(product));
    Eigen::Array<double, Width + 1, 1> verdict;
    verdict << product.isFinite().select(error, HUGE_VAL), indefinite_ ? 1 : 0;
    solver_.space_->maximise(as_span(verdict));
    if (verdict[Width] > 0) {
      fail("the matrix of a time step is not positive definite");
    }
    return {product, verdict.template head<Width>()};
  }

  /// Sets each search direction to p = z + `kept` × p, where z is the preconditioned residual, or to z alone in the
  /// `first` iteration. Then computes q = A p and returns p·q.
  Row update_direction(const Row& kept, bool first) {
    for (Eigen::Index i = 0; i < rows_; ++i) {
      const Row z = solver_.multigrid_ ? Row(lanes<Width>(q_, i)) : lanes<Width>(r_, i) * solver_.inverse_diagonal_[i];
      lanes<Width>(p_, i) = first ? z : z + kept * lanes<Width>(p_, i);
    }
    solver_.a_->multiply(p_, q_, Width);
    Row curvature = Row::Zero();
    for (Eigen::Index i = 0; i < rows_; ++i) {
      curvature += lanes<Width>(p_, i) * lanes<Width>(q_, i);
    }
    solver_.space_->add_up(as_span(curvature));
    return curvature;
  }

  ConjugateGradients& solver_;
  Eigen::Index rows_ = solver_.inverse_diagonal_.size(); ///< The number of unknowns on this rank.
  double* x_;                                            ///< The current solutions, in the caller's memory.
  double* r_ = solver_.work_.data();                     ///< The scaled residuals.
  double* p_ = r_ + rows_ * Width;                       ///< The search directions.
  /// The matrix times the search directions. With multigrid, it holds the preconditioned residuals in between.
  double* q_ = p_ + rows_ * Width;
  Row scale_;               ///< The factor by which each residual has been divided.
  bool indefinite_ = false; ///< Whether the last iteration showed that the matrix is not positive definite.
};

ConjugateGradients::ConjugateGradients(SparseMatrix&& a, const Eigen::VectorXd& masses, std::shared_ptr<Space> space,
                                       bool force_multigrid)
    : space_(std::move(space)), inverse_diagonal_(a.diagonal().head(masses.size()).cwiseInverse()),
      inverse_masses_(masses.array().max(1e-9 / inverse_diagonal_).inverse()) {
  if (space_->any(!(inverse_diagonal_ > 0 && inverse_diagonal_.isFinite()).all())) {
    throw InputError("the iterative solver needs a positive definite M + γ δt K, but its diagonal is not positive; "
                     "use --solver direct, or check the sign of K");
  }
  const double stiffness = space_->maximum((inverse_masses_ / inverse_diagonal_).maxCoeff());
  multigrid_ = space_->has_multigrid() && (force_multigrid || stiffness > most_stiffness);
  a_.emplace(std::move(a), *space_, multigrid_ || space_->divided());
  if (multigrid_) {
    a_->distributed()->build_multigrid();
  }
  work_ = Pages<double>(3 * widest() * static_cast<std::size_t>(masses.size()));
}

void ConjugateGradients::solve(const double* right, double* x, std::size_t width, const AllowedError& accuracy) {
  width == 1   ? Iterates<1>(*this, x).solve(right, accuracy)
  : width == 2 ? Iterates<2>(*this, x).solve(right, accuracy)
               : Iterates<4>(*this, x).solve(right, accuracy);
}

void ConjugateGradients::bound_errors() {
  constexpr double usual_gain = 8; // The consistent mass matrices of finite elements stay below this.
  std::minstd_rand random(static_cast<unsigned>(inverse_masses_.size()));
  Eigen::ArrayXd mode = Eigen::ArrayXd::NullaryExpr(inverse_masses_.size(),
                                                    [&] { return std::uniform_real_distribution(-1.0, 1.0)(random); });
  trusts_cycle_ = false;
  double gain = 1;
  const auto norm_of = [&](const Eigen::ArrayXd& values) {
    return space_->maximum(values.size() > 0 ? values.abs().maxCoeff() : 0);
  };
  Eigen::ArrayXd right;
  // Inverse iteration finds the mode that the residual hides best.
  for (int round = 0; round < 3 && gain > 0; ++round) {
    right = mode /= gain * inverse_masses_;
    solve({mode.data(), static_cast<std::size_t>(mode.size())}, [](double) { return 1e-8; });
    gain = norm_of(mode);
  }
  if (multigrid_ && !(gain > usual_gain)) { // A cycle may stand for the error only if it shows that mode too.
    a_->distributed()->cycle(right.data(), mode.data());
    trusts_cycle_ = cycle_margin * norm_of(mode) >= gain;
  }
  inverse_masses_ *= gain > usual_gain ? gain : 1;
}

void ConjugateGradients::solve(std::span<double> values, const AllowedError& accuracy) {
  const std::vector<double> right(values.begin(), values.end());
  std::ranges::fill(values, 0);
  solve(right.data(), values.data(), 1, accuracy);
}

} // namespace parareal
