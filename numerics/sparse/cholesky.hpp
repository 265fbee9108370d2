// The sparse Cholesky factorization, as a wrapper around the CHOLMOD library.
#pragma once

#include "numerics/sparse/matrix.hpp"

#include <cstdint>
#include <memory>
#include <span>

namespace parareal {

/// Factorizes a sparse symmetric positive definite matrix as P A Pᵀ = L Lᵀ and solves with it. It uses CHOLMOD's
/// supernodal method with a METIS ordering P, on one thread.
class Cholesky {
public:
  /// Chooses the ordering and analyses the sparsity pattern, which every matrix given to `factorize` must have.
  explicit Cholesky(const SparseMatrix& pattern);
  ~Cholesky();

  /// Computes the factor of a matrix that has the analysed pattern. Returns false unless the matrix is positive
  /// definite to working precision.
  [[nodiscard]] bool factorize(const SparseMatrix& matrix);
  /// Solves A x = b with CHOLMOD's own routine. `values` holds b on entry and x on return.
  void solve(std::span<double> values);

  /// A view of consecutive columns of the factor L that share one sparsity pattern, and are stored as a dense block.
  struct Supernode {
    std::size_t first = 0;              ///< The index in the factor L of the supernode's first column.
    std::size_t columns = 0;            ///< The number of columns of the factor L in the supernode.
    std::span<const std::int64_t> rows; ///< The row indices of the block; those of its diagonal part come first.
    const double* values = nullptr;     ///< The dense block, column by column, with all rows in each column.
  };
  /// Returns the number of supernodes (dense blocks of columns) in the factor.
  [[nodiscard]] std::size_t supernodes() const;
  /// Returns a view of one dense block of columns of the computed factor. `index` must be below `supernodes()`.
  [[nodiscard]] Supernode supernode(std::size_t index) const;
  /// Returns the fill-reducing permutation: element i is the row of the matrix that comes i-th in the factor.
  [[nodiscard]] std::span<const std::int64_t> ordering() const;
  /// Gives the memory of the factor's values in the supernodes before number `index` back to the operating system, once
  /// they have been copied elsewhere. `solve` then needs a new `factorize`.
  void discard_before(std::size_t index);

  /// Returns the number of nonzeros in the factor L. It is known before `factorize` is called.
  [[nodiscard]] std::size_t nonzeros() const;
  /// Returns the number of doubles that the factor takes, including the zeros that pad its dense blocks. It is known
  /// before `factorize` is called.
  [[nodiscard]] std::size_t stored_values() const;

private:
  struct State;
  std::unique_ptr<State> state_;
};

/// Limits BLAS and OpenMP to one thread in this process, since every core runs an MPI rank of its own.
void use_one_thread();

} // namespace parareal
