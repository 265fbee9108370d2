// CHOLMOD's supernodal factorization P A Pᵀ = L Lᵀ, with METIS ordering, on one thread.
#pragma once

#include "numerics/sparse/matrix.hpp"

#include <cstdint>
#include <memory>
#include <span>

namespace parareal {

class Cholesky {
public:
  /// Analyses the pattern, which every matrix given to `factorize` must have.
  explicit Cholesky(const SparseMatrix& pattern);
  ~Cholesky();

  /// Returns false unless the matrix is positive definite to working precision.
  [[nodiscard]] bool factorize(const SparseMatrix& matrix);
  /// CHOLMOD's own solve, in place.
  void solve(std::span<double> values);

  /// Consecutive columns of L that share one pattern.
  struct Supernode {
    std::size_t first = 0;
    std::size_t columns = 0;
    std::span<const std::int64_t> rows; ///< its own columns come first
    const double* values = nullptr;     ///< column by column, all rows
  };
  [[nodiscard]] std::size_t supernodes() const;
  [[nodiscard]] Supernode supernode(std::size_t index) const;
  /// Element i is the row of A that comes i-th.
  [[nodiscard]] std::span<const std::int64_t> ordering() const;
  /// Gives the memory of the supernodes before this one back to the system. `solve` then needs a new `factorize`.
  void discard_before(std::size_t index);

  /// Known after the analysis.
  [[nodiscard]] std::size_t nonzeros() const;
  [[nodiscard]] std::size_t stored_values() const;

private:
  struct State;
  std::unique_ptr<State> state_;
};

/// Keeps BLAS and OpenMP to one thread, since every core has a rank of its own.
void use_one_thread();

} // namespace parareal
