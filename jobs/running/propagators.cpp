#include "jobs/running/propagators.hpp"

#include "numerics/reduction/reduced_coarse.hpp"

namespace parareal {

Goal goal_of(const Setup& setup, const JobSpec& spec) {
  return {spec.discretisation(),
          spec.slices,
          ToleranceRule(spec.options),
          spec.t_start,
          spec.t_end,
          !setup.heat,
          spec.options.accelerate,
          1,
          spec.options.coarsening,
          spec.options.window,
          spec.iterative() ? std::make_shared<Space>() : nullptr};
}

Made make_propagators(const Setup& setup, const JobSpec& spec, const Company& company) {
  const auto approve = [&](std::size_t factor_bytes) {
    require_room(setup, spec, company, static_cast<double>(factor_bytes));
  };
  approve(0);
  Goal goal = goal_of(setup, spec);
  goal.copies = company.copies;
  goal.space = goal.space && company.space ? company.space : goal.space;
  if (!setup.system) {
    return {setup.general(setup, spec, approve, goal.space)};
  }
  const auto iteration = goal.space ? std::optional(Iteration{goal.space, goal.tolerance, spec.slices}) : std::nullopt;
  Discretisation discretisation = spec.discretisation();
  discretisation.kind = spec.parallel() ? discretisation.kind : CoarseKind::none;
  ReducedCoarse reduced;
  const auto with_basis = [&](std::vector<Chore> chores) {
    if (spec.builds_basis()) {
      chores.push_back(basis_chore(reduced, *setup.system, setup.initial, goal,
                                   spec.automatic.most_modes.value_or(most_coarse_modes)));
    }
    company.team(chores);
  };
  auto problem =
      std::make_unique<LinearProblem>(*setup.system, discretisation, setup.weights(), approve, with_basis, iteration);
  problem->reserve(spec.parallel() ? spec.slices_per_rank() : 1);
  const BasisFacts facts = reduced.facts;
  if (spec.builds_basis()) {
    set_reduced_coarse(*problem, std::move(reduced), *setup.system, setup.initial, discretisation.slice_length,
                       strides_for(spec, company), iteration);
  } else {
    for (const std::size_t stride : strides_for(spec, company)) {
      problem->add_stride(stride, *setup.system, discretisation, approve);
    }
  }
  return {std::move(problem), facts};
}

} // namespace parareal
