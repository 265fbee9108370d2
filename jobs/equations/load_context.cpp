#include "jobs/equations/load_context.hpp"

#include "numerics/formulas/sampling.hpp"
#include "numerics/io/vector_file.hpp"
#include "numerics/problems/load_checks.hpp"
#include "parareal/errors.hpp"
#include "runtime/support/text.hpp"

namespace parareal {
namespace {

Vector initial_from_formula(LoadContext& context, std::size_t size, const Mesh* mesh) {
  const Formula formula(context.run.problem.initial_values[0], context.tables, "--initial");
  if (mesh != nullptr) {
    context.warn(unresolved_value_warnings(formula, *mesh, mesh->cells, std::array{context.run.t_start}));
  }
  if (formula.in_space() && mesh == nullptr) {
    throw InputError("--initial: without a mesh, a formula has no x, y or z");
  }
  Vector values(size);
  for (std::size_t i = 0; i < size; ++i) {
    values[i] = formula({mesh != nullptr ? mesh->vertices[i] : Point{}, context.run.t_start});
  }
  return values;
}

} // namespace

std::optional<Vector> LoadContext::initial_values(std::size_t size, const Mesh* mesh) {
  if (run.problem.initial_file.empty()) {
    return run.problem.initial_values.empty() ? std::nullopt : std::optional(initial_from_formula(*this, size, mesh));
  }
  const LoadedFile file = load(run.problem.initial_file);
  // Besides the exact size, a file may cover nodes that the mesh does not use, or be a row that begins with its time.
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
  if (mesh == nullptr) {
    warnings.push_back(concat(file.name, " is read as a row of states.csv: its first value, ", values[0],
                              ", is the time, and is not used"));
    return Vector(values.begin() + 1, values.end());
  }
  Vector used(size);
  std::ranges::transform(mesh->file_places, used.begin(), [&](std::size_t place) { return values[place]; });
  return used;
}

Vector LoadContext::surveyed_times() const {
  return uniform_times(run.t_start, run.t_end, std::min(run.slices * run.fine.steps, most_surveyed_steps));
}

} // namespace parareal
