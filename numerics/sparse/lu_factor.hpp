// Implicit time steps by sparse LU factorization, for matrices that have no Cholesky factor.
#pragma once

#include "numerics/sparse/step_factor.hpp"

#include <memory>

namespace parareal {

/// Takes implicit time steps A u⁺ = B u + c + D w with UMFPACK's LU factors of A, one state at a time. It is the
/// general method, for matrices that are not symmetric or not positive definite.
class LuFactor final : public StepFactor {
public:
  /// Factorizes the step's matrix A. `approve`, if given, is first told the estimated bytes, and may throw. Throws
  /// InputError if A is singular, by a test that does not depend on the units of its rows and columns.
  explicit LuFactor(const ImplicitStep& step, const MemoryCheck& approve = {});

  /// Runs the selected halves of a step on one state: the first forms the right-hand side, and the second solves.
  void run(const Batch& batch, Pass pass) override;
  /// Returns 1, since UMFPACK solves for one state at a time.
  [[nodiscard]] std::size_t widest() const override { return 1; }
  /// Returns the identity permutation, since UMFPACK reorders the unknowns only internally.
  [[nodiscard]] std::span<const std::uint32_t> ordering() const override { return ordering_; }

  /// Chooses what `run` applies: the time step itself (false), or the transpose (A⁻¹B)ᵀ of its linear part (true).
  void set_transposed(bool transposed) { transposed_ = transposed; }

private:
  /// Owns one of UMFPACK's opaque objects, together with the function that frees it.
  using Handle = std::unique_ptr<void, void (*)(void*)>;

  /// Solves with the LU factors of the scaled matrix. `system` is UMFPACK_A, or UMFPACK_At for the transpose.
  void solve(int system, const double* right, double* solution);

  bool transposed_ = false;              ///< Whether `run` applies (A⁻¹B)ᵀ in place of the time step.
  Scaling scaling_;                      ///< The row and column factors by which A is scaled before it is factorized.
  ImplicitStep step_;                    ///< The step's right-hand side B, c and D. Its matrix A is left empty.
  std::vector<std::uint32_t> ordering_;  ///< The identity permutation of the unknowns.
  Handle factors_;                       ///< UMFPACK's numeric LU factorization of the scaled matrix.
  std::vector<double> control_;          ///< UMFPACK's array of settings.
  std::vector<double> work_;             ///< Floating-point scratch space for UMFPACK's solves.
  std::vector<std::int64_t> index_work_; ///< Integer scratch space for UMFPACK's solves.
};

} // namespace parareal
