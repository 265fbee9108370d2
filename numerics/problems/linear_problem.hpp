#pragma once

#include "numerics/schemes/stepping.hpp"
#include "numerics/sparse/stepper.hpp"

#include <memory>

namespace parareal {

struct LinearSystem;

/// F and G for a linear system, each factorized once. Symmetric definite systems take the batched path.
class LinearProblem final : public Problem {
public:
  /// `approve`, if given, is asked about each of the two factorizations.
  LinearProblem(const LinearSystem& system, const Discretisation& discretisation, const Approval& approve = {});

  void fine(std::span<Vector* const> states, std::span<const Slice> /*slices*/, Poll& poll) override {
    fine_->advance(states, discretisation_.fine.steps, poll);
  }
  void coarse(Vector& state, const Slice& /*slice*/) override {
    coarse_->advance_alone(state, discretisation_.coarse.steps);
  }
  [[nodiscard]] bool batches() const override { return fine_->batches(); }

  /// Allocates now what fine solves of up to this many slices need.
  void reserve(std::size_t slices) { fine_->reserve(slices); }
  /// The same problem on the same factors, for a simulated rank whose fine solves interleave with this one's.
  [[nodiscard]] std::unique_ptr<LinearProblem> twin() const;

private:
  Discretisation discretisation_;
  std::shared_ptr<Stepper> fine_;
  std::shared_ptr<Stepper> coarse_;
};

} // namespace parareal
