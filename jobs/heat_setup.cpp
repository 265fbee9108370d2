#include "jobs/heat_setup.hpp"

#include "numerics/io/mesh_file.hpp"
#include "numerics/mesh/apartment.hpp"
#include "numerics/mesh/parts.hpp"
#include "numerics/schemes/linear_system.hpp"
#include "runtime/support/memory.hpp"

namespace parareal {
namespace {

/// `stated` is the part of the data that the user gave.
Setup load_heat(const ProblemSpec& spec, Mesh given, double usual_initial, const HeatData& stated) {
  Setup setup;
  const Mesh& mesh = setup.mesh.emplace(std::move(given));
  setup.warnings = mesh.warnings;
  setup.constraints = constrain(mesh, spec.heat);
  setup.system = std::make_shared<LinearSystem>(assemble_heat(mesh, spec.heat, setup.constraints));
  std::ranges::copy(condition_warnings(mesh, stated, setup.constraints), std::back_inserter(setup.warnings));
  const std::size_t vertices = mesh.vertices.size();
  setup.initial =
      setup.constraints.unknowns_of(initial_values(spec, vertices, setup).value_or(Vector(vertices, usual_initial)));
  setup.range = range_of(spec.heat, setup.constraints, setup.initial);
  return setup;
}

} // namespace

Setup load_apartment(const ProblemSpec& spec) {
  // From below: the mesh, and one factor of a three-dimensional grid. Finding the true size may take minutes.
  const auto nodes = static_cast<double>(spec.nodes);
  require_memory(2000 * nodes + 40 * std::pow(nodes, 4.0 / 3), "this mesh", "use fewer --nodes");
  HeatData stated = spec.heat;
  std::erase_if(stated.dirichlet, [](const Assignment& entry) {
    return entry.tag == conditioner.tag && entry.value == conditioner.value;
  });
  Setup setup = load_heat(spec, apartment_mesh(spec.nodes, spec.min_cell), 30, stated);
  if (setup.range && spec.heat.diffusivity.empty()) { // small apartments, made for quick trials, overshoot at first
    setup.range->slack = 0.1;
  }
  return setup;
}

Setup load_mesh(const ProblemSpec& spec) {
  Mesh mesh = read_mesh(spec.mesh);
  std::ranges::copy(layout_warnings(mesh, layout_of(mesh), spec.mesh), std::back_inserter(mesh.warnings));
  return load_heat(spec, std::move(mesh), 0, spec.heat);
}

} // namespace parareal
