// What the iterative solver needs to know of a run.
#pragma once

#include "numerics/schemes/linear_stepper.hpp"
#include "numerics/sparse/iterated_step.hpp"
#include "runtime/support/tolerance.hpp"

namespace parareal {

struct Iteration {
  std::shared_ptr<Space> space;
  ToleranceRule tolerance;
  std::size_t slices = 1;

  /// The step of `linear_step`, for a propagator with this many solves in each slice. Even if all their errors add
  /// up over the run, they stay a tenth of the tolerance: Parareal would stall on more.
  [[nodiscard]] std::shared_ptr<StepFactor> step(const LinearSystem& system, const Scheme& scheme, double length,
                                                 double solves, bool multigrid) const {
    const auto accuracy = [rule = tolerance, share = 0.1 / (solves * static_cast<double>(slices))](double size) {
      constexpr double rounding = 1e-15;
      return std::max(share * rule.at(size, 0), rounding * size);
    };
    return std::make_shared<IteratedStep>(linear_step(system, scheme, length), system.mass.diagonal(), space, multigrid,
                                          accuracy);
  }
};

} // namespace parareal
