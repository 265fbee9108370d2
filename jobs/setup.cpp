#include "jobs/setup.hpp"

#include "jobs/problem_table.hpp"
#include "numerics/io/vector_file.hpp"
#include "numerics/problems/linear_problem.hpp"
#include "numerics/schemes/linear_system.hpp"
#include "runtime/support/archive.hpp"
#include "runtime/support/memory.hpp"
#include "runtime/support/text.hpp"

namespace parareal {
namespace {

std::string fingerprint_of(const SparseMatrix& matrix) {
  const auto bytes = [](const auto* data, Eigen::Index count) {
    return checksum({reinterpret_cast<const char*>(data), static_cast<std::size_t>(count) * sizeof *data});
  };
  return fingerprint(bytes(matrix.valuePtr(), matrix.nonZeros()), bytes(matrix.innerIndexPtr(), matrix.nonZeros()),
                     bytes(matrix.outerIndexPtr(), matrix.outerSize()));
}

} // namespace

std::optional<Vector> initial_values(const ProblemSpec& spec, std::size_t size, Setup& setup) {
  if (spec.initial_file.empty()) {
    return spec.initial_values.empty() ? std::nullopt : std::optional(Vector(size, spec.initial_values[0]));
  }
  const Source file = load(spec.initial_file);
  const std::optional<Mesh>& mesh = setup.mesh;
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

Setup load_problem(const ProblemSpec& spec) { return type_of(spec).load(spec); }

std::unique_ptr<Problem> make_problem(const Setup& setup, const JobSpec& spec, std::size_t copies, std::size_t states) {
  const auto approve = [&](std::size_t factor_bytes) {
    require_memory(2 * static_cast<double>(copies) * static_cast<double>(factor_bytes) +
                       static_cast<double>(states) * static_cast<double>(setup.initial.size() * sizeof(double)),
                   "this run", "use --window, fewer slices or ranks per machine, or a smaller problem");
  };
  approve(0);
  if (!setup.system) {
    return setup.nonlinear(spec.discretisation());
  }
  auto problem = std::make_unique<LinearProblem>(*setup.system, spec.discretisation(), approve);
  problem->reserve(rules_of(spec.options.schedule).parallel() ? spec.slices_per_rank() : 1);
  return problem;
}

std::vector<std::string> solution_warnings(const Setup& setup, const JobSpec& spec, const Extent& extent,
                                           double tolerance) {
  const double error = rules_of(spec.options.schedule).parallel() ? 10 * tolerance : 0;
  return setup.range ? range_warnings(*setup.range, extent, error, spec.fine.scheme.damps_stiff_modes())
                     : std::vector<std::string>{};
}

std::string cost_fingerprint(const Setup& setup, const ProblemSpec& spec) {
  if (type_of(spec).chosen_by_name()) {
    return fingerprint(spec.name, spec.nodes, spec.min_cell);
  }
  if (setup.mesh) {
    return fingerprint(setup.mesh->vertices, setup.mesh->cells);
  }
  return setup.system ? fingerprint(fingerprint_of(setup.system->mass), fingerprint_of(setup.system->stiffness)) : "";
}

std::map<std::string, std::string> identity_of(const Setup& setup, const JobSpec& spec) {
  std::map<std::string, std::string> identity{{"fine scheme", std::string(spec.fine.scheme.name)},
                                              {"fine steps", concat(spec.fine.steps)}};
  if (setup.system) {
    identity["mass matrix (checksum)"] = fingerprint_of(setup.system->mass);
    identity["stiffness matrix (checksum)"] = fingerprint_of(setup.system->stiffness);
    identity["boundary values and sources (checksum)"] = fingerprint(setup.system->load);
  }
  identity["problem"] = setup.system ? "linear" : spec.problem.name;
  return identity;
}

} // namespace parareal
