#pragma once

#include "numerics/sparse/batch_kernel.hpp"
#include "numerics/sparse/stepper.hpp"

#include <memory>

namespace parareal {

/// The fast path: steps up to `widest_batch` states at once, reading the factor once for all of them.
class BatchStepper final : public Stepper {
public:
  explicit BatchStepper(PanelStep step) : BatchStepper(std::make_shared<const PanelStep>(std::move(step))) {}
  /// Steppers may share a factor. Each has scratch space of its own.
  explicit BatchStepper(std::shared_ptr<const PanelStep> step) : shared_(std::move(step)), step_(*shared_) {}

  void advance(std::span<Vector* const> states, std::size_t steps, Poll& poll) override;
  void reserve(std::size_t states) override;
  [[nodiscard]] bool batches() const override { return true; }
  [[nodiscard]] std::shared_ptr<Stepper> twin() const override { return std::make_shared<BatchStepper>(shared_); }

  [[nodiscard]] const std::shared_ptr<const PanelStep>& panels() const { return shared_; }

private:
  Batch load(std::span<Vector* const> states);
  void store(const Batch& batch, std::span<Vector* const> states) const;

  std::shared_ptr<const PanelStep> shared_;
  const PanelStep& step_;
  Pages<double> u_;
  Pages<double> y_;
  std::size_t reserved_width_ = 0;
};

} // namespace parareal
