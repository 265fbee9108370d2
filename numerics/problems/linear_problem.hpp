#pragma once

#include "numerics/schemes/iteration.hpp"
#include "runtime/support/team.hpp"

#include <map>

namespace parareal {

/// F and G for a linear system, each factorized once, or else iterated. Symmetric definite systems take the batched
/// path. A copy shares the factors, for a simulated rank whose fine solves interleave with this one's.
class LinearProblem final : public Problem {
public:
  using Coarse = std::function<void(Vector& state, const Slice& slice)>;

  /// `approve`, if given, is asked about each factorization. The team divides those of a symmetric system.
  LinearProblem(const LinearSystem& system, const Discretisation& discretisation, std::vector<Probe> probes = {},
                const Approval& approve = {}, const Team& team = alone, std::optional<Iteration> iteration = {});
  /// Makes G for steps of this many slices, for `coarser`. The arguments are the constructor's.
  void add_stride(std::size_t stride, const LinearSystem& system, const Discretisation& discretisation,
                  const Approval& approve = {});
  /// For a G that takes no steps.
  void set_coarse(std::size_t stride, Coarse coarse) { coarse_[stride] = std::move(coarse); }

  void fine(std::span<Vector* const> states, std::span<const Slice> slices, Poll& poll) override {
    fine_->advance(states, slices, poll);
  }
  void fine_with_output(std::span<Vector* const> states, std::span<const Slice> slices, Poll& poll,
                        std::span<FineOutput* const> outputs) override;
  void coarse(Vector& state, const Slice& slice) override { coarser(state, slice, {}); }
  void coarser(Vector& state, const Slice& interval, const TimeLevel& level) override {
    coarse_.at(level.stride)(state, interval);
  }
  [[nodiscard]] bool batches() const override { return fine_->batches(); }

  /// Allocates now what fine solves of up to this many slices need.
  void reserve(std::size_t slices) { fine_->reserve(slices); }

private:
  std::optional<Iteration> iteration_;
  std::optional<LinearStepper> fine_;
  std::map<std::size_t, Coarse> coarse_; ///< by stride. G is never interrupted, so copies share its scratch space
};

} // namespace parareal
