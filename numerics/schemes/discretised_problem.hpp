// What all built-in problems share: how the kernel's calls of the cheaper solvers reach one function.
#pragma once

#include "numerics/schemes/stepping.hpp"

namespace parareal {

/// A problem whose solvers follow a Discretisation. A subclass defines `fine` and `advance_coarsely`, and so gets its
/// coarse solver, the levels of `multilevel` and the rungs of a ladder.
class DiscretisedProblem : public Problem {
public:
  explicit DiscretisedProblem(const Discretisation& discretisation) : discretisation_(discretisation) {}

  void coarse(Vector& state, const Slice& slice) final { coarser(state, slice, {}); }
  void coarser(Vector& state, const Slice& interval, const TimeLevel& level) final {
    advance_coarsely(state, interval,
                     {level.stride, coarse_steps() > 0 ? coarse_steps() : discretisation_.coarse.steps});
  }
  /// The schemes are implicit and stable with any step, so a ladder need not search for the coarse solver's steps.
  [[nodiscard]] StepperFacts stepping() const final {
    return has_ladder() ? StepperFacts{.steps = discretisation_.fine.steps, .least_steps = discretisation_.coarse.steps}
                        : StepperFacts{};
  }
  void take_steps(Vector& state, const Slice& slice, std::size_t steps) final {
    advance_coarsely(state, slice, {1, steps});
  }

  /// Advances the state over the interval with one of the cheaper solvers.
  virtual void advance_coarsely(Vector& state, const Slice& interval, const CoarseSolve& solve) = 0;

protected:
  [[nodiscard]] const Discretisation& discretisation() const { return discretisation_; }
  /// Whether the cheaper solvers are the rungs of a ladder, which solves one slice at a time.
  [[nodiscard]] bool has_ladder() const { return discretisation_.kind == CoarseKind::ladder; }

private:
  Discretisation discretisation_;
};

} // namespace parareal
