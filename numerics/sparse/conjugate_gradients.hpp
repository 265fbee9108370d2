// Preconditioned conjugate gradients, for several right-hand sides side by side. docs/large.md has the rules.
#pragma once

#include "numerics/sparse/pages.hpp"
#include "numerics/sparse/space.hpp"

#include <optional>

namespace parareal {

/// Past this many states the vectors take most of the bandwidth, so wider batches would only cost memory.
inline constexpr std::size_t widest_iterated_batch = 4;

/// The error that may stay, in the maximum norm, in a solution of this size.
using Accuracy = std::function<double(double size)>;

/// Products with a symmetric matrix, whose columns stand for its rows.
class Product {
public:
  /// Takes the matrix's entries. Only a product that is not `distributed` batches.
  Product(SparseMatrix&& matrix, Space& space, bool distributed);
  /// `width` states side by side, as in a Batch.
  void multiply(const double* x, double* y, std::size_t width) const;
  [[nodiscard]] DistributedMatrix* distributed() const { return distributed_.get(); }

private:
  SparseMatrix own_;
  std::unique_ptr<DistributedMatrix> distributed_;
};

class ConjugateGradients {
public:
  /// Past this ratio of A's diagonal to the masses, multigrid is faster than Jacobi's preconditioner.
  static constexpr double most_stiffness = 300;

  /// Takes the matrix's entries. A is `masses`, roughly, plus a semidefinite part. It uses multigrid where the space
  /// has that, if that pays or is `wanted`. Throws InputError unless A's diagonal is positive.
  ConjugateGradients(SparseMatrix&& a, const Eigen::VectorXd& masses, std::shared_ptr<Space> space, bool wanted);

  /// Improves the guesses in `x`, each as if it were alone. They become NaN if they overflow.
  /// Throws RunError if it does not converge.
  void solve(const double* right, double* x, std::size_t width, const Accuracy& accuracy);
  /// In place, from a guess of zero.
  void solve(std::span<double> values, const Accuracy& accuracy);

  [[nodiscard]] std::size_t widest() const { return a_->distributed() != nullptr ? 1 : widest_iterated_batch; }

private:
  template <int Width> class Iterates;

  std::shared_ptr<Space> space_;
  Eigen::ArrayXd inverse_diagonal_;
  Eigen::ArrayXd inverse_masses_; ///< from a residual to about the most error that it can mean
  bool multigrid_ = false;
  std::optional<Product> a_;
  Pages<double> work_; ///< three batches
};

} // namespace parareal
