#include "jobs/heat_setup.hpp"

#include "numerics/io/mesh_file.hpp"
#include "numerics/mesh/apartment.hpp"
#include "numerics/schemes/linear_system.hpp"
#include "runtime/support/memory.hpp"

namespace parareal {
namespace {

Setup load_heat(const ProblemSpec& spec, Mesh given, double usual_initial) {
  Setup setup;
  const Mesh& mesh = setup.mesh.emplace(std::move(given));
  setup.warnings = mesh.warnings;
  setup.constraints = constrain(mesh, spec.heat);
  setup.system = std::make_shared<LinearSystem>(assemble_heat(mesh, spec.heat, setup.constraints));
  const std::size_t vertices = mesh.vertices.size();
  setup.initial =
      setup.constraints.unknowns_of(initial_values(spec, vertices, &mesh).value_or(Vector(vertices, usual_initial)));
  return setup;
}

} // namespace

Setup load_apartment(const ProblemSpec& spec) {
  // From below: the mesh, and one factor of a three-dimensional grid. Finding the true size may take minutes.
  const auto nodes = static_cast<double>(spec.nodes);
  require_memory(2000 * nodes + 40 * std::pow(nodes, 4.0 / 3), "this mesh", "use fewer --nodes");
  return load_heat(spec, apartment_mesh(spec.nodes, spec.min_cell), 30);
}

Setup load_mesh(const ProblemSpec& spec) { return load_heat(spec, read_mesh(spec.mesh), 0); }

} // namespace parareal
