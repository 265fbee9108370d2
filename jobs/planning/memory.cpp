#include "jobs/planning/memory.hpp"

#include "jobs/equations/problems.hpp"
#include "jobs/planning/tuning.hpp"
#include "jobs/planning/work.hpp"
#include "runtime/support/levels.hpp"
#include "runtime/support/memory.hpp"

namespace parareal {
namespace {

/// The number of cheaper solvers that each rank has for single slices. Only a ladder has several.
std::size_t rungs_of(const Plan& plan) {
  return plan.has_ladder() ? plan.discretisation().coarse_step_counts().size() : plan.parallel() ? 1 : 0;
}

/// The copies of the coarse solver on this machine, over all levels, rungs and ranks.
double coarse_copies(const Plan& plan, const MachineUse& use, bool shared) {
  std::size_t copies = rungs_of(plan) * (shared ? 1 : use.processes);
  for (const std::size_t stride : strides_for(plan, use)) { // Each rank that has a step of this level has a copy.
    copies += std::min(use.processes, 1 + (use.processes * plan.slices_per_rank() - 1) / stride);
  }
  return static_cast<double>(copies);
}

/// A problem's size, in the terms that the estimates use.
struct ProblemSize {
  double solid_unknowns = 0; ///< The unknowns of a solid whose matrices take as much memory, or 0 if it has none.
  double state_bytes = 0;
  bool shares_factors = true; ///< Whether the ranks of a node can keep one copy of the factors.
};

ProblemSize size_of(const Equations& equations) {
  const Traits& traits = equations.traits;
  return {traits.assembles_each_step()
              ? tuning::assembling_memory_factor * static_cast<double>(equations.initial.size())
              : static_cast<double>(traits.mass_entries + traits.stiffness_entries) /
                    (2 * tuning::solid_entries_per_row),
          static_cast<double>(equations.state_bytes()), traits.symmetric};
}

/// The bytes that a run with the direct solver takes on this machine.
double direct_bytes(const ProblemSize& size, const Plan& plan, const MachineUse& use, double factor_bytes) {
  const auto copies = static_cast<double>(use.processes);
  const bool shared = size.shares_factors && tuning::factors_to_share * factor_bytes < use.shareable_bytes;
  return factor_bytes * ((shared ? 1 : copies) + coarse_copies(plan, use, shared)) +
         size.solid_unknowns * tuning::load_bytes_per_unknown * copies +
         static_cast<double>(use.states) * size.state_bytes;
}

/// The bytes that a run with the iterative solver takes on this machine. `size` is that of one rank's part.
double iterative_bytes(const ProblemSize& size, const Plan& plan, const MachineUse& use) {
  return size.solid_unknowns * (tuning::step_bytes_per_unknown * static_cast<double>(use.processes) +
                                tuning::multigrid_bytes_per_unknown * coarse_copies(plan, use, false)) +
         static_cast<double>(use.states) * size.state_bytes;
}

const char* remedy_for(bool iterative) {
  return iterative ? "use --window, more --space-ranks, fewer slices or ranks per machine, or a smaller problem"
                   : "use --window, --solver iterative, fewer slices or ranks per machine, or a smaller problem";
}

/// Throws InputError if even the smallest run that the draft could become would not fit with this mesh.
void require_room_for_mesh(const MeshSize& mesh, const Plan& draft, const std::optional<MachineUse>& real_run) {
  const MachineUse use = real_run.value_or(MachineUse{});
  const auto all = static_cast<double>(mesh.vertices);
  const double own = all / (real_run ? draft.space_ranks : 1);
  Plan least = draft; // --auto may do without a coarse solver, and so may a simulation.
  least.options.schedule = draft.automatic || !real_run ? Schedule::sequential : draft.options.schedule;
  const double direct = direct_bytes({all, sizeof(double) * all}, least, use, guess_factor_bytes(mesh));
  const double iterative = std::max(iterative_bytes({own, sizeof(double) * own}, least, use),
                                    all * tuning::load_bytes_per_unknown * static_cast<double>(use.processes));
  const bool is_direct = draft.solver == Solver::direct;
  require_memory(is_direct           ? direct
                 : draft.iterative() ? iterative
                                     : std::min(direct, iterative),
                 "this mesh", remedy_for(!is_direct));
}

} // namespace

std::set<std::size_t> strides_for(const Plan& plan, const MachineUse& use) {
  const auto ranks = static_cast<std::size_t>(plan.time_ranks());
  Options options = plan.options;
  options.window = plan.slices_at_once();
  return strides_of(use.rank.value_or(0), use.rank ? *use.rank + 1 : ranks, ranks, plan.slices, options);
}

double guess_factor_bytes(const std::optional<MeshSize>& mesh) {
  if (!mesh) {
    return 0;
  }
  const auto n = static_cast<double>(mesh->vertices);
  return mesh->dimension < 3 ? tuning::surface_factor_bytes * n * std::log2(n)
                             : std::min(tuning::solid_factor_bytes * std::pow(n, 4.0 / 3),
                                        tuning::thin_factor_bytes * n * n / static_cast<double>(mesh->on_surface));
}

std::unique_ptr<Equations> load_within_memory(const Plan& draft, const std::optional<MachineUse>& real_run) {
  return load_equations(draft, [&](const MeshSize& mesh) { require_room_for_mesh(mesh, draft, real_run); });
}

void require_room(const Equations& equations, const Plan& plan, const MachineUse& use, double factor_bytes) {
  const ProblemSize size = size_of(equations);
  require_memory(
      plan.iterative() ? iterative_bytes(size, plan, use) : direct_bytes(size, plan, use, factor_bytes), "this run",
      plan.iterative() || factor_bytes > 0 ? remedy_for(plan.iterative())
                                           : "use --window, fewer slices or ranks per machine, or a smaller problem");
}

bool factors_fit(const Equations& equations, const Plan& plan, const MachineUse& use) {
  const Traits& traits = equations.traits;
  if (!traits.sparse || (traits.constant_matrices && !traits.symmetric)) {
    return true;
  }
  const ProblemSize size = size_of(equations);
  const auto fit = [&](double factor_bytes) {
    const double direct = direct_bytes(size, plan, use, tuning::factorizing_memory_factor * factor_bytes);
    return direct <= std::max(usable_memory(), iterative_bytes(size, plan, use));
  };
  const auto true_bytes = [&](double guess) {
    const std::optional<FactorSize> factor = equations.factor_size();
    return factor ? static_cast<double>(sizeof(double) * factor->stored_values)
                  : tuning::assembling_factor_excess * guess;
  };
  const auto unknowns = static_cast<double>(equations.initial.size());
  const double guess = guess_factor_bytes(traits.mesh_size);
  const double most = traits.mesh_size ? tuning::worst_factor_excess * guess : sizeof(double) * unknowns * unknowns;
  return fit(most) || (fit(guess) && fit(true_bytes(guess)));
}

double spare_states(const Equations& equations, const Plan& plan, int ranks_on_machine) {
  // A guess from the mesh spares the ordering, which would be wasted if the iterative solver is then chosen.
  const std::optional<MeshSize>& mesh = equations.traits.mesh_size;
  const double factors = plan.iterative() ? 0
                         : mesh           ? tuning::worst_factor_excess * guess_factor_bytes(mesh)
                                          : 2 * solve_bytes(equations, plan);
  return (usable_memory() / ranks_on_machine - factors) * tuning::optional_memory_share /
         static_cast<double>(plan.part_of(equations.state_bytes()));
}

double states_for_rungs(const Equations& equations, const Plan& plan) {
  const std::optional<MeshSize>& mesh = equations.traits.mesh_size;
  const double bytes = plan.iterative() ? tuning::multigrid_bytes_per_unknown * size_of(equations).solid_unknowns
                       : mesh           ? tuning::assembling_factor_excess * guess_factor_bytes(mesh)
                                        : solve_bytes(equations, plan) / 2;
  return static_cast<double>(rungs_of(plan) - 1) * bytes / static_cast<double>(equations.state_bytes());
}

} // namespace parareal
