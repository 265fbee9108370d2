#include "jobs/equations/heat.hpp"

#include "jobs/equations/heat_equations.hpp"
#include "numerics/io/mesh_file.hpp"
#include "numerics/mesh/apartment.hpp"
#include "numerics/mesh/parts.hpp"
#include "numerics/problems/heat_checks.hpp"
#include "numerics/problems/linear_heat.hpp"
#include "parareal/errors.hpp"
#include "runtime/support/limits.hpp"
#include "runtime/support/stage.hpp"
#include "runtime/support/text.hpp"

#include <filesystem>

namespace parareal {
namespace {

/// The Dirichlet condition that the apartment has by default.
const Assignment conditioner{"conditioner", 23};

/// Assembles the constant matrices if the equation has them.
std::unique_ptr<Equations> equations_for(const std::shared_ptr<const HeatEquation>& heat, Vector initial) {
  const std::string why = heat->why_general();
  if (why.empty()) {
    return std::make_unique<LinearHeatEquations>(heat, assemble_heat(*heat), std::move(initial));
  }
  auto equations = std::make_unique<GeneralHeatEquations>(heat);
  equations->initial = std::move(initial);
  equations->traits.linear = heat->linear();
  equations->why_no_matrices = why;
  equations->notes = {why + ", so each step iterates, slices are not batched, and simulations use full numerics"};
  return equations;
}

/// `usual_initial` is the temperature without --initial. `stated` is the part of the data that the user gave, which is
/// all that warnings may speak of.
std::unique_ptr<Equations> load_heat(LoadContext& context, Mesh mesh, const MeshSize& size, double usual_initial,
                                     const HeatData& stated) {
  const ProblemRequest& problem = context.run.problem;
  if (const std::size_t samples = problem.probes.size() * context.run.fine.steps; samples > limits::probe_samples) {
    throw InputError(concat("--probe: ", samples, " values in one slice are past the limit of ", limits::probe_samples,
                            "; use more --slices with fewer --fine-steps"));
  }
  announce_stage("assembling", mesh.vertices.size());
  for (Point& vertex : mesh.vertices) {
    std::ranges::for_each(vertex, [&](double& coordinate) { coordinate *= problem.scale.value_or(1); });
  }
  const auto heat = std::make_shared<const HeatEquation>(std::move(mesh), problem.heat, context.tables);
  const std::size_t vertices = heat->mesh.vertices.size();
  context.warn(heat->mesh.warnings);
  context.warn(condition_warnings(*heat, stated));
  Vector initial = heat->constraints.unknowns_of(
      context.initial_values(vertices, &heat->mesh).value_or(Vector(vertices, usual_initial)));
  context.warn(unit_warnings(*heat, problem.heat, initial, problem.scale.has_value()));
  std::vector<PointProbe> probes;
  for (const ProbeSpec& probe : problem.probes) {
    if (const auto& warning = probes.emplace_back(*heat, probe).warning) {
      context.warnings.push_back(*warning);
    }
  }
  const DataRange range = survey(*heat, initial, context.surveyed_times(), context.warnings);

  std::unique_ptr<Equations> equations = equations_for(heat, std::move(initial));
  equations->traits.mesh_size = size;
  equations->probes = std::move(probes);
  equations->range = range;
  return equations;
}

} // namespace

void add_apartment_defaults(ProblemRequest& problem) {
  problem.nodes = problem.nodes == 0 ? apartment_nodes : problem.nodes;
  HeatData& heat = problem.heat;
  const auto cools = [](const auto& entry) { return entry.tag == conditioner.tag || entry.tag == "1"; };
  if (std::ranges::none_of(heat.flux, cools) && std::ranges::none_of(heat.robin, cools) &&
      std::ranges::none_of(heat.radiation, cools)) {
    heat.dirichlet.insert(heat.dirichlet.begin(), conditioner);
  }
}

std::unique_ptr<Equations> load_apartment(LoadContext& context) {
  const ProblemRequest& problem = context.run.problem;
  const MeshSize size{problem.nodes};
  context.check_mesh(size);
  announce_stage("meshing", problem.nodes);
  HeatData stated = problem.heat;
  std::erase_if(stated.dirichlet, [](const Assignment& entry) {
    return entry.tag == conditioner.tag && entry.value == conditioner.value;
  });
  auto equations = load_heat(context, apartment_mesh(problem.nodes, problem.min_cell), size, 30, stated);
  if (problem.heat.diffusivity.empty()) { // Small apartments, which are made for quick trials, overshoot at first.
    equations->range->slack = 0.1;
  }
  return equations;
}

std::unique_ptr<Equations> load_mesh(LoadContext& context) {
  constexpr std::size_t file_bytes_per_vertex = 200;
  const ProblemRequest& problem = context.run.problem;
  std::error_code missing;
  const std::size_t file_bytes = std::filesystem::file_size(problem.mesh, missing);
  announce_stage("reading the mesh", missing ? 0 : file_bytes / file_bytes_per_vertex);
  Mesh mesh = read_mesh(problem.mesh);
  const MeshSize size{mesh.vertices.size(), mesh.dimension, 1 + outer_facets(mesh).size() / 2};
  context.check_mesh(size);
  std::ranges::copy(layout_warnings(mesh, layout_of(mesh), problem.mesh), std::back_inserter(mesh.warnings));
  return load_heat(context, std::move(mesh), size, 0, problem.heat);
}

} // namespace parareal
