#pragma once

#include "numerics/sparse/stepper.hpp"

namespace parareal {

/// Steps with a scheme that takes several solves: u⁺ = Σ_j weights[j] Sʲ(u). It batches if S does.
class StagedStepper final : public Stepper {
public:
  StagedStepper(std::shared_ptr<Stepper> solve, Vector weights)
      : solve_(std::move(solve)), weights_(std::move(weights)) {}

  void advance(std::span<Vector* const> states, std::size_t steps, Poll& poll) override;
  void reserve(std::size_t states) override { solve_->reserve(states); }
  [[nodiscard]] bool batches() const override { return solve_->batches(); }
  /// S is never interrupted, so twins share it.
  [[nodiscard]] std::shared_ptr<Stepper> twin() const override {
    return std::make_shared<StagedStepper>(solve_, weights_);
  }

private:
  std::shared_ptr<Stepper> solve_;
  Vector weights_;
  std::vector<Vector> sums_;
};

/// The stepper of a LinearStep, from that of its implicit step.
[[nodiscard]] inline std::shared_ptr<Stepper> staged(std::shared_ptr<Stepper> solve, const Vector& weights) {
  return weights.empty() ? solve : std::make_shared<StagedStepper>(solve, weights);
}

} // namespace parareal
