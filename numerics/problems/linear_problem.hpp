// The fine and coarse solvers for a linear system of differential equations with constant matrices.
#pragma once

#include "numerics/schemes/discretised_problem.hpp"
#include "numerics/schemes/iteration.hpp"
#include "runtime/support/setup_tasks.hpp"

#include <map>

namespace parareal {

/// The Parareal problem for a linear system M u' = −K u + f(t). The fine and the coarse solver each factorize their
/// matrix once, or else use conjugate gradients. For a symmetric positive definite system, the fine solver advances
/// many slices at once. A copy shares the factorizations, so simulated ranks can each have one and interleave their
/// fine solves.
class LinearProblem final : public DiscretisedProblem {
public:
  /// A coarse solver: a function that advances the state over the given interval, in place.
  using Coarse = std::function<void(Vector& state, const Slice& slice)>;

  /// Prepares the fine solver, which samples the `probes`, and the cheaper solvers if they take steps.
  /// `approve`, if given, may refuse each factorization by throwing. The ranks of `runner` divide the factorizations of
  /// a symmetric system among themselves. If `iteration` is given, conjugate gradients replace the factorizations.
  LinearProblem(const LinearSystem& system, const Discretisation& discretisation, std::vector<Probe> probes = {},
                const MemoryCheck& approve = {}, const SetupRunner& runner = alone,
                std::optional<IterativeSettings> iteration = {});
  /// Prepares one more of the cheaper solvers. Pass the system that the constructor got. `approve`, if given, may
  /// refuse the factorization by throwing.
  void prepare(const CoarseSolve& solve, const LinearSystem& system, const MemoryCheck& approve = {});
  /// Keeps the system, so that a solver which was not foreseen can be prepared on its first use. A ladder needs that
  /// when it climbs.
  void keep(std::shared_ptr<const LinearSystem> system) { kept_system_ = std::move(system); }
  /// Sets the coarse solver for intervals of `stride` slices. This is how a reduced coarse solver, which the
  /// constructor does not build, is supplied.
  void set_coarse(std::size_t stride, Coarse coarse) {
    coarse_[{stride, discretisation().coarse.steps}] = std::move(coarse);
  }

  /// Advances each state over its slice with the fine steps, and returns early if `poll` says so.
  void fine(std::span<Vector* const> states, std::span<const Slice> slices, Poll& poll) override {
    fine_->advance(states, slices, poll);
  }
  /// Advances each state over its slice with the fine steps, and puts the probes' samples into its output.
  void fine_with_output(std::span<Vector* const> states, std::span<const Slice> slices, Poll& poll,
                        std::span<FineOutput* const> outputs) override;
  /// The solver for this `solve` must have been prepared, unless the system was kept.
  void advance_coarsely(Vector& state, const Slice& interval, const CoarseSolve& solve) override;
  /// Returns whether the fine solver advances several slices faster together than one after another.
  [[nodiscard]] bool batches() const override { return fine_->batches() && !has_ladder(); }

  /// Allocates the scratch space for fine solves of up to `slices` slices at once, so that the solves need not.
  void reserve(std::size_t slices) { fine_->reserve(slices); }

private:
  std::optional<IterativeSettings>
      iteration_;                     ///< The settings for conjugate gradients. Empty if matrices are factorized.
  std::optional<LinearStepper> fine_; ///< The fine solver. It is always set once the constructor has finished.
  /// The cheaper solvers. Copies of the problem share their scratch space, which is safe because such a solve is never
  /// interrupted.
  std::map<CoarseSolve, Coarse> coarse_;
  std::shared_ptr<const LinearSystem> kept_system_; ///< It is null unless `keep` was called.
};

} // namespace parareal
