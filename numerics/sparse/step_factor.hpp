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

/// An implicit step with A factorized. In a batch's `u`, the rows of w follow those of the unknowns.
class StepFactor {
public:
  virtual ~StepFactor() = default;
  virtual void run(const Batch& batch, Pass pass) = 0;
  /// Whether a batch may hold several states. They then take less time together than one after another.
  [[nodiscard]] virtual bool batches() const = 0;
  /// Element i is the unknown in row i of a batch.
  [[nodiscard]] virtual std::span<const std::uint32_t> ordering() const = 0;
};

/// The fast path, for symmetric definite matrices: it reads the factor once for up to `widest_batch` states.
class PanelFactor final : public StepFactor {
public:
  explicit PanelFactor(PanelStep step) : panels(std::move(step)) {}
  void run(const Batch& batch, Pass pass) override { run_pass(panels, batch, pass); }
  [[nodiscard]] bool batches() const override { return true; }
  [[nodiscard]] std::span<const std::uint32_t> ordering() const override { return panels.ordering; }

  PanelStep panels;
};

} // namespace parareal
