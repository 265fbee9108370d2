#include "jobs/equations/problem_table.hpp"

#include "jobs/equations/heat.hpp"
#include "jobs/equations/matrices.hpp"
#include "jobs/equations/programs/command_equations.hpp"
#include "numerics/problems/brusselator.hpp"
#include "numerics/problems/implicit_ode.hpp"
#include "numerics/problems/lorenz.hpp"

namespace parareal {
namespace {

template <class System> void load_ode(const JobSpec& job, Setup& setup) {
  const Vector usual(System::initial.begin(), System::initial.end());
  setup.initial = initial_values(job, usual.size(), setup).value_or(usual);
  setup.rates = ImplicitOde<System>::rates_along(setup.initial, job.t_end - job.t_start);
  setup.general = [](const Setup&, const JobSpec& run, const auto&, const auto&) {
    return std::make_unique<ImplicitOde<System>>(run.fine, run.coarse);
  };
}

void load_nothing(const JobSpec& /*job*/, Setup& /*setup*/) { throw InputError("a program brings its own problem"); }

} // namespace

const std::vector<ProblemType>& problem_table() {
  static const std::vector<ProblemType> table{
      {"apartment", "the apartment", {}, {Topic::grid, Topic::heat}, true, load_apartment},
      {"brusselator", "the Brusselator", {}, {}, false, load_ode<Brusselator>},
      {"lorenz", "the Lorenz system", {}, {}, false, load_ode<Lorenz>},
      {"mesh", "a --mesh", {"mesh"}, {Topic::mesh, Topic::heat}, true, load_mesh},
      {"matrices", "a linear system", {"stiffness", "system"}, {Topic::matrices}, true, load_matrices},
      {"program", "a --program", {"program"}, {}, false, load_nothing},
      {"commands", "a --fine-command", {"fine-command"}, {Topic::commands}, false, load_commands},
  };
  return table;
}

const ProblemType& type_of(const ProblemSpec& problem) {
  const auto row = std::ranges::find(problem_table(), problem.name, &ProblemType::name) - problem_table().begin();
  return problem_table().at(static_cast<std::size_t>(row));
}

} // namespace parareal
