#pragma once

#include "numerics/schemes/linear_stepper.hpp"
#include "runtime/support/team.hpp"

namespace parareal {

/// F and G for a linear system, each factorized once. Symmetric definite systems take the batched path.
/// A copy shares the factors, for a simulated rank whose fine solves interleave with this one's.
class LinearProblem final : public LaidOutProblem {
public:
  using Coarse = std::function<void(Vector& state, const Slice& slice)>;

  /// `approve`, if given, is asked about each factorization. The team divides those of a symmetric system.
  LinearProblem(const LinearSystem& system, const Discretisation& discretisation, std::vector<Probe> probes = {},
                const Approval& approve = {}, const Team& team = alone);
  /// For a G that takes no steps.
  void set_coarse(Coarse coarse) { coarse_ = std::move(coarse); }

  void fine(std::span<Vector* const> states, std::span<const Slice> slices, Poll& poll) override {
    fine_->advance(states, slices, poll);
  }
  void coarse(Vector& state, const Slice& slice) override {
    coarse_(state, slice);
    layout_.clear(state);
  }
  [[nodiscard]] bool batches() const override { return fine_->batches(); }

  /// Allocates now what fine solves of up to this many slices need.
  void reserve(std::size_t slices) { fine_->reserve(slices); }

private:
  std::optional<LinearStepper> fine_;
  Coarse coarse_; ///< G is never interrupted, so copies share its scratch space
};

} // namespace parareal
