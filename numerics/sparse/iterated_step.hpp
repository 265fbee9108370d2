// Implicit time steps that are solved iteratively, for systems too large to factorize.
#pragma once

#include "numerics/sparse/conjugate_gradients.hpp"
#include "numerics/sparse/step_factor.hpp"

namespace parareal {

/// Takes implicit time steps A u⁺ = B u + c + D w by conjugate gradients, in memory proportional to the size of the
/// matrices. Each solve starts from a polynomial extrapolation of the batch's own last states, so the result for a time
/// slice depends on that slice's input alone.
class IteratedStep final : public StepFactor {
public:
  /// Takes over the matrices of `step`, whose A must be roughly diag(`masses`) plus a semidefinite part. `space` holds
  /// the ranks that share the unknowns, `multigrid` asks for that preconditioner even where it would not be chosen, and
  /// `accuracy` gives the error that each solve may leave.
  IteratedStep(ImplicitStep&& step, const Eigen::VectorXd& masses, const std::shared_ptr<Space>& space, bool multigrid,
               AllowedError accuracy);

  /// Runs the selected halves of a step: the first forms the right-hand side, and the second iterates to solve for it.
  void run(const Batch& batch, Pass pass) override;
  /// Returns the largest number of states that the conjugate gradient solver takes at once.
  [[nodiscard]] std::size_t widest() const override { return solver.widest(); }
  /// Returns how many arrays of states `Batch::y` must hold: the right-hand side, and the history for extrapolation.
  [[nodiscard]] std::size_t kept_batches() const override { return 1 + degree; }
  /// Returns the identity permutation, since the iterative solver does not reorder the unknowns.
  [[nodiscard]] std::span<const std::uint32_t> ordering() const override { return ordering_; }

  ConjugateGradients solver; ///< Solves systems with the step's left-hand matrix A.

private:
  static constexpr std::size_t degree = 3; ///< The highest degree of the polynomial that extrapolates a first guess.

  /// Replaces the batch's states with a polynomial guess of the next ones, and updates the history in `Batch::y`.
  void extrapolate(const Batch& batch) const;

  SymmetricOperator b_;                 ///< The matrix B of the right-hand side B u + c + D w.
  std::vector<double> c_;               ///< The constant load c of the right-hand side B u + c + D w.
  SparseMatrix d_;                      ///< The load shapes D of the right-hand side B u + c + D w, one in each column.
  AllowedError accuracy_;               ///< Gives the error that each step's solve may leave.
  std::vector<std::uint32_t> ordering_; ///< The identity permutation of the unknowns.
};

} // namespace parareal
