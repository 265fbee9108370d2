#include "job/setup.hpp"

#include "base/archive.hpp"
#include "base/memory.hpp"
#include "base/text.hpp"
#include "io/matrix_market.hpp"
#include "io/mesh_file.hpp"
#include "mesh/apartment.hpp"
#include "problems/linear_problem.hpp"
#include "problems/linear_system.hpp"
#include "problems/nonlinear.hpp"

namespace parareal {
namespace {

NonlinearProblem nonlinear(ProblemKind kind, const Stepping& fine, const Stepping& coarse) {
  return kind == ProblemKind::lorenz ? lorenz(fine, coarse) : brusselator(fine, coarse);
}

/// One value for each of `size` vertices or unknowns; nothing if none is given.
std::optional<Vector> initial_values(const ProblemSpec& spec, std::size_t size, const Mesh* mesh = nullptr) {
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

Setup load_heat(const ProblemSpec& spec) {
  const bool apartment = spec.kind == ProblemKind::apartment;
  if (apartment) {
    // From below: the mesh, and one factor of a three-dimensional grid. Finding the true size may take minutes.
    const auto nodes = static_cast<double>(spec.nodes);
    require_memory(2000 * nodes + 40 * std::pow(nodes, 4.0 / 3), "this mesh", "use fewer --nodes");
  }
  Setup setup;
  const Mesh& mesh = setup.mesh.emplace(apartment ? apartment_mesh(spec.nodes, spec.min_cell) : read_mesh(spec.mesh));
  setup.warnings = mesh.warnings;
  setup.constraints = constrain(mesh, spec.heat);
  setup.system = std::make_shared<LinearSystem>(assemble_heat(mesh, spec.heat, setup.constraints));
  const std::size_t vertices = mesh.vertices.size();
  setup.initial = setup.constraints.unknowns_of(
      initial_values(spec, vertices, &mesh).value_or(Vector(vertices, apartment ? 30 : 0)));
  return setup;
}

SparseMatrix sparse(const MatrixEntries& matrix, double factor) {
  SparseMatrix result(static_cast<Eigen::Index>(matrix.rows), static_cast<Eigen::Index>(matrix.columns));
  result.reserve(std::ssize(matrix.entries));
  auto entry = matrix.entries.begin();
  for (std::uint32_t column = 0; column < matrix.columns; ++column) {
    result.startVec(column);
    for (; entry != matrix.entries.end() && entry->column == column; ++entry) {
      result.insertBack(entry->row, column) = factor * entry->value;
    }
  }
  result.finalize();
  return result;
}

/// A size of 0 may be anything.
MatrixEntries read_sized(const std::string& path, std::size_t rows, std::size_t columns, const std::string& because) {
  MatrixEntries matrix = parse_matrix_market(load(path));
  if ((rows != 0 && matrix.rows != rows) || (columns != 0 && matrix.columns != columns)) {
    throw InputError(concat(path, ':', matrix.size_line, ": mismatched sizes: the matrix is ", matrix.rows, " by ",
                            matrix.columns, ", but ", because));
  }
  return matrix;
}

Setup load_matrices(const ProblemSpec& spec) {
  const std::string& path = spec.system.empty() ? spec.stiffness : spec.system;
  const MatrixEntries stiffness = parse_matrix_market(load(path));
  const std::size_t size = stiffness.rows;
  if (size != stiffness.columns || size == 0) {
    throw InputError(concat(path, ':', stiffness.size_line, ": mismatched sizes: the matrix must be square, not ", size,
                            " by ", stiffness.columns));
  }
  const std::string because = concat(path, " has ", size, " unknowns");
  Setup setup;
  const auto mass = spec.mass.empty() ? std::nullopt : std::optional(read_sized(spec.mass, size, size, because));
  if (!spec.output_matrix.empty()) {
    setup.outputs = std::make_shared<MatrixEntries>(read_sized(spec.output_matrix, 0, size, because));
  }
  const auto input = spec.input.empty()
                         ? MatrixEntries{}
                         : read_sized(spec.input, size, spec.input_values.size(),
                                      concat(because, " and --input-values gives ", spec.input_values.size()));
  const std::optional<Vector> initial = initial_values(spec, size);
  setup.initial = initial ? *initial : Vector(size);
  auto system = std::make_shared<LinearSystem>();
  system->stiffness = sparse(stiffness, spec.system.empty() ? 1 : -1);
  if (mass) {
    system->mass = sparse(*mass, 1);
  } else {
    system->mass.resize(system->stiffness.rows(), system->stiffness.rows());
    system->mass.setIdentity();
  }
  system->load.resize(size);
  for (const MatrixEntries::Entry& entry : input.entries) {
    system->load[entry.row] += entry.value * spec.input_values[entry.column];
  }
  setup.system = system;
  return setup;
}

std::string fingerprint_of(const SparseMatrix& matrix) {
  const auto bytes = [](const auto* data, Eigen::Index count) {
    return checksum({reinterpret_cast<const char*>(data), static_cast<std::size_t>(count) * sizeof *data});
  };
  return fingerprint(bytes(matrix.valuePtr(), matrix.nonZeros()), bytes(matrix.innerIndexPtr(), matrix.nonZeros()),
                     bytes(matrix.outerIndexPtr(), matrix.outerSize()));
}

} // namespace

Setup load_problem(const ProblemSpec& spec) {
  if (spec.kind == ProblemKind::apartment || spec.kind == ProblemKind::mesh) {
    return load_heat(spec);
  }
  if (spec.kind == ProblemKind::matrices) {
    return load_matrices(spec);
  }
  Setup setup;
  const Vector usual = nonlinear(spec.kind, {}, {}).initial;
  setup.initial = initial_values(spec, usual.size()).value_or(usual);
  return setup;
}

std::unique_ptr<Problem> make_problem(const Setup& setup, const JobSpec& spec, std::size_t copies, std::size_t states) {
  const auto approve = [&](std::size_t factor_bytes) {
    require_memory(2 * static_cast<double>(copies) * static_cast<double>(factor_bytes) +
                       static_cast<double>(states) * static_cast<double>(setup.initial.size() * sizeof(double)),
                   "this run", "use --window, fewer slices or ranks per machine, or a smaller problem");
  };
  approve(0);
  if (!setup.system) {
    return nonlinear(spec.problem.kind, spec.fine, spec.coarse).problem;
  }
  auto problem = std::make_unique<LinearProblem>(*setup.system, spec.discretisation(), approve);
  problem->reserve(spec.options.schedule == Schedule::sequential ? 1 : spec.slices_per_rank());
  return problem;
}

std::map<std::string, std::string> identity_of(const Setup& setup, const JobSpec& spec) {
  std::map<std::string, std::string> identity{{"fine scheme", std::string(name_of(spec.fine.scheme))},
                                              {"fine steps", concat(spec.fine.steps)}};
  if (setup.system) {
    identity["mass matrix (checksum)"] = fingerprint_of(setup.system->mass);
    identity["stiffness matrix (checksum)"] = fingerprint_of(setup.system->stiffness);
    identity["boundary values and sources (checksum)"] = fingerprint(setup.system->load);
  }
  identity["problem"] = setup.system ? "linear" : spec.problem.kind == ProblemKind::lorenz ? "lorenz" : "brusselator";
  return identity;
}

} // namespace parareal
