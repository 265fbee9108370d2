#include "jobs/equations/problem_table.hpp"

#include "jobs/equations/advection_diffusion.hpp"
#include "jobs/equations/command_equations.hpp"
#include "jobs/equations/heat.hpp"
#include "jobs/equations/matrices.hpp"
#include "jobs/equations/small_ode.hpp"
#include "numerics/problems/brusselator.hpp"
#include "numerics/problems/lorenz.hpp"

namespace parareal {
namespace {

/// A --program keeps its problem to itself, and a replay has none. The command then knows no unknowns, and can make no
/// solvers.
class HiddenEquations final : public Equations {
public:
  [[nodiscard]] Propagators make_solvers(const SolverRecipe& /*recipe*/) const override {
    throw InputError("a program brings its own problem");
  }
};

std::unique_ptr<Equations> load_hidden(LoadContext& /*context*/) { return std::make_unique<HiddenEquations>(); }

} // namespace

const std::vector<ProblemType>& problem_table() {
  static const std::vector<ProblemType> table{
      {"apartment", "the apartment", {}, {Topic::grid, Topic::heat}, true, load_apartment},
      {"brusselator", "the Brusselator", {}, {}, false, load_small_ode<Brusselator>},
      {"lorenz", "the Lorenz system", {}, {}, false, load_small_ode<Lorenz>},
      {"mesh", "a --mesh", {"mesh"}, {Topic::mesh, Topic::heat}, true, load_mesh},
      {"matrices", "a linear system", {"stiffness", "system"}, {Topic::matrices}, true, load_matrices},
      {"program", "a --program", {"program"}, {}, false, load_hidden},
      {"commands", "a --fine-command", {"fine-command"}, {Topic::commands}, false, load_commands},
      {"advection-diffusion", "the advection-diffusion problem", {}, {}, true, load_advection_diffusion},
      {"replay", "a replay", {"replay"}, {}, false, load_hidden},
  };
  return table;
}

} // namespace parareal
