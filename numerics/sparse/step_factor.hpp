#pragma once

#include "numerics/sparse/batch_kernel.hpp"
#include "numerics/sparse/matrix.hpp"

#include <functional>

namespace parareal {

/// Learns the bytes that a factorization will take before it is computed, and may throw.
using Approval = std::function<void(std::size_t bytes)>;

/// A u⁺ = B u + c + D w, where each state has weights w of its own.
struct ImplicitStep {
  SparseMatrix a;
  SparseMatrix b;
  std::vector<double> c;
  SparseMatrix d{};
};

/// An implicit step with A ready to be solved. In a batch's `u`, the rows of w follow those of the unknowns.
class StepFactor {
public:
  virtual ~StepFactor() = default;
  virtual void run(const Batch& batch, Pass pass) = 0;
  /// The most states in a batch. They take less time together than one after another.
  [[nodiscard]] virtual std::size_t widest() const = 0;
  /// The size of a batch's `y`, against that of its unknowns.
  [[nodiscard]] virtual std::size_t kept_batches() const { return 1; }
  /// Element i is the unknown in row i of a batch.
  [[nodiscard]] virtual std::span<const std::uint32_t> ordering() const = 0;
};

/// The fast path, for symmetric definite matrices: it reads the factor once for up to `widest_batch` states.
class PanelFactor final : public StepFactor {
public:
  explicit PanelFactor(PanelStep step) : panels(std::move(step)) {}
  void run(const Batch& batch, Pass pass) override { run_pass(panels, batch, pass); }
  [[nodiscard]] std::size_t widest() const override { return widest_batch; }
  [[nodiscard]] std::span<const std::uint32_t> ordering() const override { return panels.ordering; }

  PanelStep panels;
};

} // namespace parareal
