// The fine and coarse solvers for a linear system of differential equations with constant matrices.
#pragma once

#include "numerics/schemes/iteration.hpp"
#include "runtime/support/setup_tasks.hpp"

#include <map>

namespace parareal {

/// The Parareal problem for a linear system M u' = −K u + f(t). The fine and the coarse solver each factorize their
/// matrix once, or else use conjugate gradients. For a symmetric positive definite system, the fine solver advances
/// many slices at once. A copy shares the factorizations, so simulated ranks can each have one and interleave their
/// fine solves.
class LinearProblem final : public Problem {
public:
  /// A coarse solver: a function that advances the state over the given interval, in place.
  using Coarse = std::function<void(Vector& state, const Slice& slice)>;

  /// Prepares the fine solver, which samples the `probes`, and the coarse solver if it is of a kind that takes steps.
  /// `approve`, if given, may refuse each factorization by throwing. The ranks of `runner` divide the factorizations of
  /// a symmetric system among themselves. If `iteration` is given, conjugate gradients replace the factorizations.
  LinearProblem(const LinearSystem& system, const Discretisation& discretisation, std::vector<Probe> probes = {},
                const MemoryCheck& approve = {}, const SetupRunner& runner = alone,
                std::optional<IterativeSettings> iteration = {});
  /// Prepares a coarse solver that spans `stride` slices at once, for `coarser` to use. Pass the system and the
  /// discretisation that the constructor got. `approve`, if given, may refuse the factorization by throwing.
  void add_stride(std::size_t stride, const LinearSystem& system, const Discretisation& discretisation,
                  const MemoryCheck& approve = {});
  /// Sets the coarse solver for intervals of `stride` slices. This is how a reduced coarse solver, which the
  /// constructor does not build, is supplied.
  void set_coarse(std::size_t stride, Coarse coarse) { coarse_[stride] = std::move(coarse); }

  /// Advances each state over its slice with the fine steps, and returns early if `poll` says so.
  void fine(std::span<Vector* const> states, std::span<const Slice> slices, Poll& poll) override {
    fine_->advance(states, slices, poll);
  }
  /// Advances each state over its slice with the fine steps, and puts the probes' samples into its output.
  void fine_with_output(std::span<Vector* const> states, std::span<const Slice> slices, Poll& poll,
                        std::span<FineOutput* const> outputs) override;
  /// Advances the state over one slice with the coarse solver.
  void coarse(Vector& state, const Slice& slice) override { coarser(state, slice, {}); }
  /// Advances the state over `level.stride` slices. A coarse solver for that stride must have been prepared.
  void coarser(Vector& state, const Slice& interval, const TimeLevel& level) override {
    coarse_.at(level.stride)(state, interval);
  }
  /// Returns whether the fine solver advances several slices faster together than one after another.
  [[nodiscard]] bool batches() const override { return fine_->batches(); }

  /// Allocates the scratch space for fine solves of up to `slices` slices at once, so that the solves need not.
  void reserve(std::size_t slices) { fine_->reserve(slices); }

private:
  std::optional<IterativeSettings>
      iteration_;                     ///< The settings for conjugate gradients. Empty if matrices are factorized.
  std::optional<LinearStepper> fine_; ///< The fine solver. It is always set once the constructor has finished.
  /// The coarse solvers, by the number of slices that one solve spans. Copies of the problem share their scratch space,
  /// which is safe because a coarse solve is never interrupted.
  std::map<std::size_t, Coarse> coarse_;
};

} // namespace parareal
