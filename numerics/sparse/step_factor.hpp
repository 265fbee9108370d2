// One implicit time step of a linear system, and the interface of the solvers that carry it out.
#pragma once

#include "numerics/sparse/batch_kernel.hpp"
#include "numerics/sparse/matrix.hpp"

#include <functional>

namespace parareal {

/// A callback that is told how many bytes a matrix factorization will take, before it is computed. It may throw to
/// prevent the factorization.
using MemoryCheck = std::function<void(std::size_t bytes)>;

/// One implicit time step of a linear system, A u⁺ = B u + c + D w, from the state u to the next state u⁺. The columns
/// of D are the shapes of loads that vary in time, and each state brings its own weights w for them.
struct ImplicitStep {
  SparseMatrix a;        ///< The matrix A that multiplies the new state, and that each step must solve with.
  SparseMatrix b;        ///< The matrix B that multiplies the old state.
  std::vector<double> c; ///< The constant load that each step adds to its right-hand side.
  SparseMatrix d{};      ///< The shapes of the loads that vary in time, one in each column. Empty if there are none.
};

/// The interface of a solver that is ready to take the implicit time step A u⁺ = B u + c + D w on batches of states,
/// for example because it has factorized A. In `Batch::u`, the rows of the load weights w follow those of the unknowns.
class StepFactor {
public:
  virtual ~StepFactor() = default;
  /// Advances all states of the batch in place, by the halves of a time step that `pass` selects.
  virtual void run(const Batch& batch, Pass pass) = 0;
  /// Returns the largest number of states that a batch may hold. They take less time together than one after another.
  [[nodiscard]] virtual std::size_t widest() const = 0;
  /// Returns the size that the work array `Batch::y` must have, as a multiple of unknowns × batch width.
  [[nodiscard]] virtual std::size_t kept_batches() const { return 1; }
  /// Returns the order in which a batch must hold the unknowns: element i is the unknown in row i.
  [[nodiscard]] virtual std::span<const std::uint32_t> ordering() const = 0;
};

/// Takes implicit time steps with a Cholesky factor that is packed for vectorised solves. It is the fast method for
/// symmetric positive definite matrices, since it reads the factor once for up to `widest_batch` states.
class PanelFactor final : public StepFactor {
public:
  explicit PanelFactor(PanelStep step) : panels(std::move(step)) {}
  /// Advances all states of the batch by the halves of a time step that `pass` selects, with vectorised solves.
  void run(const Batch& batch, Pass pass) override { run_pass(panels, batch, pass); }
  /// Returns the largest number of states that the vectorised solves advance together.
  [[nodiscard]] std::size_t widest() const override { return widest_batch; }
  /// Returns the factor's fill-reducing permutation: element i is the unknown in row i of a batch.
  [[nodiscard]] std::span<const std::uint32_t> ordering() const override { return panels.ordering; }

  PanelStep panels; ///< The packed Cholesky factor and the right-hand side of the step.
};

} // namespace parareal
