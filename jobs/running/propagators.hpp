// Makes the fine and the coarse solver of a run from its equations and its plan.
#pragma once

#include "jobs/planning/memory.hpp"
#include "runtime/support/setup_tasks.hpp"

namespace parareal {

class Space;
struct SolverTarget;

/// Describes the run to the code that finds modes for it: its steps, its times and its tolerance.
[[nodiscard]] SolverTarget target_of(const Equations& equations, const Plan& plan);

/// The other ranks that take part in making and running one rank's solvers. By default there are none.
struct Partners {
  SetupRunner runner = alone;     ///< It divides the factorizations among the ranks of a node.
  std::shared_ptr<Space> space{}; ///< The ranks that iterate on one state. Without it there is no multigrid either.
};

/// Makes the solvers that the plan has chosen. Under `sequential` there is no coarse solver, and under `multilevel`
/// there are only the levels that `use.rank` works on. A reduced coarse solver gets at most `most_modes` modes.
/// Throws InputError, with an estimate, if the solvers will not fit in this machine's memory.
[[nodiscard]] Propagators make_propagators(const Equations& equations, const Plan& plan, const MachineUse& use = {},
                                           const Partners& partners = {}, std::size_t most_modes = most_coarse_modes);

/// Makes solvers with which this process alone computes the plan's iterates, for a simulation or an analysis.
[[nodiscard]] std::unique_ptr<Problem> make_local_problem(const Equations& equations, const Plan& plan,
                                                          const MachineUse& use = {});

} // namespace parareal
