// What equations need to know of a run, to make their fine and coarse solvers.
#pragma once

#include "numerics/reduction/basis_facts.hpp"
#include "numerics/reduction/projection.hpp"
#include "runtime/support/setup_tasks.hpp"

#include <set>

namespace parareal {

/// The instructions for making the fine and the coarse solver. `make_propagators` writes them from a plan.
struct SolverRecipe {
  /// The schemes, the slices and the tolerance. If it has a `space`, the solvers iterate on its ranks, and otherwise
  /// they factorize.
  SolverTarget target;
  bool needs_coarse = true;                   ///< It is false for sequential stepping.
  std::size_t batch = 1;                      ///< The most slices that the fine solver will get at once.
  std::set<std::size_t> strides{};            ///< For `multilevel`: the slices in a step of each further level.
  std::size_t most_modes = most_coarse_modes; ///< The limit on the basis of a reduced coarse solver.
  MemoryCheck approve{}; ///< It gets the bytes of each factor before that is computed, and throws if they do not fit.
  SetupRunner runner = alone; ///< It runs the factorizations, and may divide them among the ranks of a node.
};

} // namespace parareal
