#include "jobs/setup.hpp"

#include "jobs/problem_table.hpp"
#include "numerics/formulas/sampling.hpp"
#include "numerics/formulas/tables.hpp"
#include "numerics/io/vector_file.hpp"
#include "numerics/reduction/reduced_coarse.hpp"
#include "runtime/support/archive.hpp"
#include "runtime/support/levels.hpp"
#include "runtime/support/memory.hpp"
#include "runtime/support/text.hpp"

#include <iomanip>

namespace parareal {
namespace {

std::string fingerprint_of(const SparseMatrix& matrix) {
  const auto bytes = [](const auto* data, Eigen::Index count) {
    return checksum({reinterpret_cast<const char*>(data), static_cast<std::size_t>(count) * sizeof *data});
  };
  return fingerprint(bytes(matrix.valuePtr(), matrix.nonZeros()), bytes(matrix.innerIndexPtr(), matrix.nonZeros()),
                     bytes(matrix.outerIndexPtr(), matrix.outerSize()));
}

Vector initial_from(const JobSpec& job, std::size_t size, const Setup& setup) {
  const Formula formula(job.problem.initial_values[0], setup.tables, "--initial");
  if (formula.in_space() && !setup.heat) {
    throw InputError("--initial: without a mesh, a formula has no x, y or z");
  }
  Vector values(size);
  for (std::size_t i = 0; i < size; ++i) {
    values[i] = formula({setup.heat ? setup.heat->mesh.vertices[i] : Point{}, job.t_start});
  }
  return values;
}

} // namespace

StateLayout Setup::layout_for(const JobSpec& spec) const {
  StateLayout layout{initial.size(), {}, spec.fine.steps, heat && general};
  std::ranges::transform(probes, std::back_inserter(layout.probes), &PointProbe::unknowns);
  return layout;
}

Vector surveyed_times(const JobSpec& job) {
  return uniform_times(job.t_start, job.t_end, std::min(job.slices * job.fine.steps, most_surveyed_steps));
}

std::optional<Vector> initial_values(const JobSpec& job, std::size_t size, Setup& setup) {
  const ProblemSpec& spec = job.problem;
  if (spec.initial_file.empty()) {
    return spec.initial_values.empty() ? std::nullopt : std::optional(initial_from(job, size, setup));
  }
  const Source file = load(spec.initial_file);
  const Mesh* mesh = setup.heat ? &setup.heat->mesh : nullptr;
  Vector values = parse_vector(file, [&](std::size_t given) {
    if (given != size &&
        !(mesh ? !mesh->file_places.empty() && given == mesh->nodes_in_file : given == size + 1 && is_bare_row(file))) {
      throw InputError(concat(file.name, ":1: mismatched sizes: it has ", given, " values, but the problem has ", size,
                              mesh ? " vertices" : " unknowns"));
    }
  });
  if (values.size() == size) {
    return values;
  }
  if (!mesh) {
    setup.warnings.push_back(concat(file.name, " is read as a row of states.csv: its first value, ", values[0],
                                    ", is the time, and is not used"));
    return Vector(values.begin() + 1, values.end());
  }
  Vector used(size);
  std::ranges::transform(mesh->file_places, used.begin(), [&](std::size_t place) { return values[place]; });
  return used;
}

Setup load_problem(const JobSpec& job) {
  Setup setup;
  setup.tables = std::make_shared<Tables>(job.problem.tables);
  type_of(job.problem).load(job, setup);
  require_fitting_coarse(setup, job);
  std::ranges::copy(setup.tables->warnings(job.fine.step(job.discretisation().slice_length)),
                    std::back_inserter(setup.warnings));
  return setup;
}

void require_fitting_coarse(const Setup& setup, const JobSpec& spec) {
  if (spec.coarse_kind == CoarseKind::fitted && !setup.system && !(setup.heat && setup.heat->linear())) {
    throw InputError("--coarse fitted is for linear problems, and this one is nonlinear; try --accelerate, or --auto");
  }
  if (spec.coarse_kind == CoarseKind::reduced && !setup.system) {
    throw InputError("--coarse reduced is for symmetric linear problems with separable loads, but " +
                     setup.why_general + "; try --auto");
  }
}

Goal goal_of(const Setup& setup, const JobSpec& spec) {
  return {
      spec.discretisation(),   spec.slices, ToleranceRule(spec.options), spec.t_start,       spec.t_end, !setup.heat,
      spec.options.accelerate, 1,           spec.options.coarsening,     spec.options.window};
}

Made make_propagators(const Setup& setup, const JobSpec& spec, const Company& company) {
  const auto ranks = static_cast<std::size_t>(spec.ranks);
  const std::set<std::size_t> strides =
      strides_of(company.rank.value_or(0), company.rank ? *company.rank + 1 : ranks, ranks, spec.slices, spec.options);
  std::size_t on_levels = 0;
  for (const std::size_t stride : strides) { // one for each rank here that has a step of this level
    on_levels += std::min(company.copies, 1 + (company.copies * spec.slices_per_rank() - 1) / stride);
  }
  const auto approve = [&](std::size_t factor_bytes) {
    const bool symmetric = setup.system && setup.system->analysed.value_or(nullptr) != nullptr;
    const bool shared = symmetric && 2.5 * static_cast<double>(factor_bytes) < company.shared_bytes;
    const std::size_t factors = 2 * (shared ? 1 : company.copies) + on_levels;
    require_memory(static_cast<double>(factors) * static_cast<double>(factor_bytes) +
                       static_cast<double>(company.states) * static_cast<double>(setup.state_bytes(spec)),
                   "this run", "use --window, fewer slices or ranks per machine, or a smaller problem");
  };
  approve(0);
  if (!setup.system) {
    return {setup.general(setup, spec, approve)};
  }
  Discretisation discretisation = spec.discretisation();
  discretisation.kind = spec.parallel() ? discretisation.kind : CoarseKind::none;
  ReducedCoarse reduced;
  const auto with_basis = [&](std::vector<Chore> chores) {
    if (spec.builds_basis()) {
      Goal goal = goal_of(setup, spec);
      goal.copies = company.copies;
      chores.push_back(basis_chore(reduced, *setup.system, setup.initial, goal,
                                   spec.automatic.most_modes.value_or(most_coarse_modes)));
    }
    company.team(chores);
  };
  auto problem = std::make_unique<LinearProblem>(*setup.system, discretisation, setup.layout_for(spec).probes, approve,
                                                 with_basis);
  problem->reserve(spec.parallel() ? spec.slices_per_rank() : 1);
  const BasisFacts facts = reduced.facts;
  if (spec.builds_basis()) {
    set_reduced_coarse(*problem, std::move(reduced), *setup.system, setup.initial, discretisation.slice_length,
                       strides);
  } else {
    for (const std::size_t stride : strides) {
      problem->add_stride(stride, *setup.system, discretisation, approve);
    }
  }
  return {std::move(problem), facts};
}

std::vector<std::string> solution_warnings(const Setup& setup, const JobSpec& spec, const Extent& extent,
                                           double tolerance) {
  const double error = spec.parallel() ? 10 * tolerance : 0;
  if (const double growth = extent.size / setup.reach;
      growth > 100 && spec.parallel() && ToleranceRule(spec.options).fixed()) {
    return {concat(std::setprecision(2), "the system amplifies its solution about ", growth,
                   " times, and early errors with it, so the result may be that far above --tolerance; "
                   "give --relative-tolerance instead")};
  }
  return setup.range ? range_warnings(*setup.range, extent, error, spec.fine.scheme.damps_stiff_modes())
                     : std::vector<std::string>{};
}

std::string cost_fingerprint(const Setup& setup, const ProblemSpec& spec) {
  if (spec.commands.given()) {
    return fingerprint(spec.commands.fine, spec.commands.coarse, setup.initial.size());
  }
  if (setup.heat && setup.general) {
    return setup.heat->fingerprint();
  }
  if (type_of(spec).chosen_by_name()) {
    return fingerprint(spec.name, spec.nodes, spec.min_cell);
  }
  if (setup.heat) {
    return fingerprint(setup.heat->mesh.vertices, setup.heat->mesh.cells);
  }
  return setup.system ? fingerprint(fingerprint_of(setup.system->mass), fingerprint_of(setup.system->stiffness)) : "";
}

std::map<std::string, std::string> identity_of(const Setup& setup, const JobSpec& spec) {
  if (spec.problem.commands.given()) {
    return {{"problem", spec.problem.name}, {"fine command", spec.problem.commands.fine}};
  }
  std::map<std::string, std::string> identity{{"fine scheme", std::string(spec.fine.scheme.name)},
                                              {"fine steps", concat(spec.fine.steps)}};
  if (setup.system) {
    identity["mass matrix (checksum)"] = fingerprint_of(setup.system->mass);
    identity["stiffness matrix (checksum)"] = fingerprint_of(setup.system->stiffness);
    identity["boundary values and sources (checksum)"] = fingerprint(setup.system->load);
    if (const Forcing& forcing = setup.system->forcing; !forcing.signals.empty()) {
      std::string& sum = identity["formulas and tables (checksum)"];
      sum = fingerprint(fingerprint_of(forcing.loads), fingerprint_of(forcing.inertia));
      std::ranges::for_each(forcing.signals,
                            [&](const Formula& signal) { sum = fingerprint(sum, signal.fingerprint()); });
    }
  } else if (setup.heat) {
    identity["mesh, formulas and tables (checksum)"] = setup.heat->fingerprint();
  }
  for (const PointProbe& probe : setup.probes) {
    std::string& sum = identity["probes (checksum)"];
    std::ranges::for_each(probe.unknowns, [&](const auto& term) { sum = fingerprint(sum, term.first, term.second); });
    sum = fingerprint(sum);
  }
  identity["problem"] = setup.system ? "linear" : spec.problem.name;
  return identity;
}

} // namespace parareal
