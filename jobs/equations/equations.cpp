#include "jobs/equations/equations.hpp"

#include "jobs/equations/problem_table.hpp"
#include "numerics/formulas/sampling.hpp"
#include "numerics/formulas/tables.hpp"
#include "numerics/io/vector_file.hpp"
#include "numerics/problems/heat_subdomain.hpp"
#include "numerics/schemes/linear_system.hpp"
#include "runtime/support/archive.hpp"
#include "runtime/support/text.hpp"
#include "runtime/support/tolerance.hpp"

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

/// Throws InputError unless the job's G and solver apply to this problem.
void require_fitting_method(const Setup& setup, const JobSpec& spec) {
  if (spec.coarse_kind == CoarseKind::fitted && !setup.system && !(setup.heat && setup.heat->linear())) {
    throw InputError("--coarse fitted is for linear problems, and this one is nonlinear; try --accelerate, or --auto");
  }
  if (spec.coarse_kind == CoarseKind::reduced && !setup.system) {
    throw InputError("--coarse reduced is for symmetric linear problems with separable loads, but " +
                     setup.why_general + "; try --auto");
  }
  if (spec.iterative() && !setup.heat && setup.system && !setup.system->symmetric()) {
    throw InputError(concat(spec.space_ranks > 1 ? "--space-ranks" : "--solver iterative",
                            " is for symmetric matrices, and these are not; use --solver direct, on one space rank"));
  }
}

} // namespace

std::vector<Probe> Setup::weights() const {
  std::vector<Probe> all;
  std::ranges::transform(probes, std::back_inserter(all), &PointProbe::unknowns);
  return all;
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

Setup load_problem(const JobSpec& job, const Company* company) {
  Setup setup;
  setup.company = company;
  setup.tables = std::make_shared<Tables>(job.problem.tables);
  type_of(job.problem).load(job, setup);
  setup.company = nullptr;
  require_fitting_method(setup, job);
  std::ranges::copy(setup.tables->warnings(job.fine.step(job.discretisation().slice_length)),
                    std::back_inserter(setup.warnings));
  return setup;
}

Setup setup_on(const Subdomain& subdomain, const Setup& whole, const JobSpec& spec) {
  Setup part;
  part.tables = whole.tables;
  part.general = whole.general;
  part.initial = subdomain.own_of(whole.initial);
  for (const std::uint32_t ghost : std::span(subdomain.unknowns).subspan(subdomain.owned)) {
    part.ghosts.push_back(whole.initial[ghost]);
  }
  for (PointProbe probe : whole.probes) {
    std::ranges::for_each(probe.unknowns,
                          [&](auto& term) { term.first = static_cast<std::size_t>(subdomain.local[term.first]); });
    std::erase_if(probe.unknowns, [&](const auto& term) { return term.first >= subdomain.owned; });
    part.probes.push_back(std::move(probe));
  }
  if (!whole.system) {
    part.heat = std::make_shared<HeatEquation>(
        equation_on(subdomain, *whole.heat, whole.field_of(whole.initial, spec.t_start)));
    return part;
  }
  const Forcing& forcing = whole.system->forcing;
  const auto system = std::make_shared<LinearSystem>();
  subdomain.equations_of(whole.system->mass).swap(system->mass);
  subdomain.equations_of(whole.system->stiffness).swap(system->stiffness);
  system->load = subdomain.own_of(whole.system->load);
  system->forcing = {forcing.signals, subdomain.rows_of(forcing.loads), subdomain.rows_of(forcing.inertia)};
  part.system = system;
  return part;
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
  if (!setup.general && spec.iterative() && !spec.parallel() &&
      tolerance > 1e-3 * extent.change) { // its solves follow that
    std::vector<std::string> warnings = ToleranceRule(spec.options).warnings(extent);
    std::ranges::transform(warnings, warnings.begin(), in_flags);
    if (!warnings.empty()) {
      return warnings;
    }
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
