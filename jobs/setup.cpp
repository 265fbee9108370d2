#include "jobs/setup.hpp"

#include "jobs/problem_table.hpp"
#include "numerics/io/matrix_market.hpp"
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

std::optional<Vector> initial_values(const ProblemSpec& spec, std::size_t size, const Mesh* mesh) {
  if (spec.initial_file.empty()) {
    return spec.initial_values.empty() ? std::nullopt : std::optional(Vector(size, spec.initial_values[0]));
  }
  Vector values = parse_vector(load(spec.initial_file), [&](std::size_t given) {
    const bool by_file_node = mesh != nullptr && !mesh->file_places.empty() && given == mesh->nodes_in_file;
    if (given != size && !by_file_node) {
      throw InputError(concat(spec.initial_file, ":1: mismatched sizes: it has ", given,
                              " values, but the problem has ", size, mesh != nullptr ? " vertices" : " unknowns"));
    }
  });
  if (values.size() == size) {
    return values;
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
