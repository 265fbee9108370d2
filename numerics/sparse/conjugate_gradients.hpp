// The preconditioned conjugate gradient method, for several right-hand sides at once. docs/reference/sparse-solvers.md
// gives its rules for stopping and for choosing the preconditioner.
#pragma once

#include "numerics/sparse/pages.hpp"
#include "numerics/sparse/space.hpp"

#include <optional>

namespace parareal {

/// The largest number of states that the iterative solver treats together. With more, the vectors rather than the
/// matrix take most of the memory bandwidth, so wider batches would only cost memory.
inline constexpr std::size_t widest_iterated_batch = 4;

/// The stopping rule of an iterative solve: given the maximum norm of the solution, it returns the error, also in the
/// maximum norm, that may remain.
using AllowedError = std::function<double(double size)>;

/// Multiplies vectors by a symmetric sparse matrix, which is either stored on this rank or spread over several. Each
/// stored column is read as the row of the same number.
class SymmetricOperator {
public:
  /// Takes over the entries of `matrix`. If `distributed` is true, it hands them to `space` to make a distributed
  /// matrix, which can multiply only one vector at a time.
  SymmetricOperator(SparseMatrix&& matrix, Space& space, bool distributed);
  /// Computes y = A x for `width` vectors (1, 2 or 4), where element i of vector s is at index i * width + s. The width
  /// must be 1 if the matrix is distributed.
  void multiply(const double* x, double* y, std::size_t width) const;
  /// Returns the matrix in its distributed form, which offers multigrid, or null if it is stored as a plain matrix.
  [[nodiscard]] DistributedMatrix* distributed() const { return distributed_.get(); }

private:
  SparseMatrix local_matrix_;                      ///< The matrix, unless it is distributed; then this is empty.
  std::unique_ptr<DistributedMatrix> distributed_; ///< The matrix if it is distributed, and otherwise null.
};

/// Solves A x = b for the symmetric positive definite matrix of an implicit time step, by conjugate gradients with a
/// Jacobi or algebraic multigrid preconditioner. The unknowns may be spread over several ranks.
class ConjugateGradients {
public:
  /// The largest ratio of a diagonal entry of the step's matrix to its mass for which Jacobi's preconditioner is used.
  /// Above it, multigrid is faster.
  static constexpr double most_stiffness = 300;

  /// Takes over the entries of the matrix `a`, which must be roughly diag(`masses`) plus a semidefinite part. It
  /// preconditions with multigrid if `space` offers that, and either the matrix is stiff enough for it to pay or
  /// `force_multigrid` is true. Throws InputError unless the diagonal of `a` is positive.
  ConjugateGradients(SparseMatrix&& a, const Eigen::VectorXd& masses, std::shared_ptr<Space> space,
                     bool force_multigrid);

  /// Solves A x = `right` for `width` interleaved vectors (1, 2 or 4), starting from the guesses in `x`. Each vector
  /// converges as if it were alone. All of `x` becomes NaN if the iteration overflows. Throws RunError if it does not
  /// converge, or if the matrix proves not to be positive definite.
  void solve(const double* right, double* x, std::size_t width, const AllowedError& accuracy);
  /// Solves A x = b from a guess of zero. `values` holds b on entry and x on return.
  void solve(std::span<double> values, const AllowedError& accuracy);

  /// Measures how much larger an error can be than its residual suggests, as it is with a nearly singular mass matrix,
  /// and makes all later solves allow for that. It takes three solves, and throws RunError if they do not converge.
  void bound_errors();

  /// Returns the largest number of right-hand sides that one call of `solve` accepts.
  [[nodiscard]] std::size_t widest() const { return a_->distributed() != nullptr ? 1 : widest_iterated_batch; }

private:
  template <int Width> class Iterates;

  std::shared_ptr<Space> space_;    ///< The ranks over which the unknowns are spread.
  Eigen::ArrayXd inverse_diagonal_; ///< The reciprocals of the matrix's diagonal: Jacobi's preconditioner.
  /// The reciprocal of each unknown's mass. A residual times this is about the largest error that it can stand for.
  Eigen::ArrayXd inverse_masses_;
  bool trusts_cycle_ = true;           ///< Whether a multigrid cycle may lower the estimate of the error.
  bool multigrid_ = false;             ///< Whether the preconditioner is multigrid rather than Jacobi's.
  std::optional<SymmetricOperator> a_; ///< The system's matrix. It is always set once the constructor has finished.
  Pages<double> work_; ///< Room for the residuals, the search directions, and the matrix times those directions.
};

} // namespace parareal
