// Sets up time steps that are solved by conjugate gradients, as accurately as a Parareal run needs them.
#pragma once

#include "numerics/schemes/linear_stepper.hpp"
#include "numerics/sparse/iterated_step.hpp"
#include "runtime/support/tolerance.hpp"

namespace parareal {

/// The settings of a run whose linear systems are solved by conjugate gradients rather than by a factorization.
struct IterativeSettings {
  std::shared_ptr<Space> space; ///< The ranks among which the unknowns of one state are divided.
  ToleranceRule tolerance;      ///< Gives Parareal's tolerance, from which the accuracy of each linear solve follows.
  std::size_t slices = 1;       ///< The number of time slices in the run, over which the solves' errors may add up.
  bool check_mass = false;      ///< Whether the mass matrix may be nearly singular, so that residuals may hide errors.

  /// Makes an iterative solver for time steps of the given `length`, as `linear_step` defines them. `solves` is the
  /// number of linear solves per slice. Each is so accurate that the errors of the whole run add up to at most a tenth
  /// of the tolerance, since Parareal would stall on more. `multigrid` asks for that preconditioner even where it would
  /// not be chosen.
  [[nodiscard]] std::shared_ptr<StepFactor> step(const LinearSystem& system, const Scheme& scheme, double length,
                                                 double solves, bool multigrid) const {
    const auto accuracy = [rule = tolerance, share = 0.1 / (solves * static_cast<double>(slices))](double size) {
      constexpr double rounding = 1e-15;
      return std::max(share * rule.at(size, 0), rounding * size);
    };
    const auto made = std::make_shared<IteratedStep>(linear_step(system, scheme, length), system.mass.diagonal(), space,
                                                     multigrid, accuracy);
    if (check_mass) {
      made->solver.bound_errors();
    }
    return made;
  }
};

} // namespace parareal
