// Estimates the memory that a run takes on one machine, and finds the sparse solver that fits.
// docs/reference/sparse-solvers.md gives the estimates.
#pragma once

#include "jobs/equations/equations.hpp"
#include "jobs/planning/plan.hpp"

#include <set>

namespace parareal {

/// What a run keeps on the machine where its solvers are made. The default is a single process with no states.
struct MachineUse {
  std::size_t processes = 1;         ///< The ranks on this machine that each make solvers of their own.
  std::size_t states = 0;            ///< The states that all of them hold together.
  std::optional<std::size_t> rank{}; ///< The rank in time that the solvers are for. Without one, they serve all ranks.
  double shareable_bytes = 0;        ///< The shared memory in which the ranks can keep one copy of their factors.
};

/// For `multilevel`: the slices in a step of each level above the coarse solver's, of those that `use.rank` works on.
[[nodiscard]] std::set<std::size_t> strides_for(const Plan& plan, const MachineUse& use);

/// Guesses the bytes of one direct factor on a mesh. The guess is about right or too low, and is 0 without a mesh.
[[nodiscard]] double guess_factor_bytes(const std::optional<MeshSize>& mesh);

/// Loads the equations of a draft plan, and throws InputError as soon as the size of a mesh shows that the memory will
/// not do. `real_run` says what a real run will keep on this machine. Without it, one process loads the problem for a
/// simulation or an analysis.
[[nodiscard]] std::unique_ptr<Equations> load_within_memory(const Plan& draft,
                                                            const std::optional<MachineUse>& real_run = {});

/// Throws InputError, with the estimate and a remedy, unless the run fits in memory with factors of this size.
void require_room(const Equations& equations, const Plan& plan, const MachineUse& use, double factor_bytes);

/// Whether the direct solver fits in memory, or is the only one that applies. If the guess from the mesh leaves that in
/// doubt, this orders the unknowns to find out.
[[nodiscard]] bool factors_fit(const Equations& equations, const Plan& plan, const MachineUse& use);

/// How many states a rank may hold beside its factors, if this many ranks share the machine's memory.
[[nodiscard]] double spare_states(const Equations& equations, const Plan& plan, int ranks_on_machine);
/// Guesses how many states take as much memory as the further solvers of a ladder, beyond a single coarse solver.
[[nodiscard]] double states_for_rungs(const Equations& equations, const Plan& plan);

} // namespace parareal
