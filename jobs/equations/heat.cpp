#include "jobs/equations/heat.hpp"

#include "jobs/planning/memory.hpp"
#include "numerics/io/mesh_file.hpp"
#include "numerics/mesh/apartment.hpp"
#include "numerics/mesh/parts.hpp"
#include "numerics/problems/general_heat.hpp"
#include "numerics/problems/heat_checks.hpp"
#include "numerics/problems/linear_heat.hpp"
#include "parareal/errors.hpp"
#include "runtime/support/limits.hpp"
#include "runtime/support/stage.hpp"
#include "runtime/support/text.hpp"

#include <filesystem>

namespace parareal {
namespace {

/// `stated` is the part of the data that the user gave.
void load_heat(const JobSpec& job, Mesh mesh, double usual_initial, const HeatData& stated, Setup& setup) {
  const ProblemSpec& spec = job.problem;
  if (spec.probes.size() * job.fine.steps > limits::probe_samples) {
    throw InputError(concat("--probe: ", spec.probes.size() * job.fine.steps,
                            " values in one slice are past the limit of ", limits::probe_samples,
                            "; use more --slices with fewer --fine-steps"));
  }
  announce_stage("assembling", mesh.vertices.size());
  for (Point& vertex : mesh.vertices) {
    std::ranges::for_each(vertex, [&](double& coordinate) { coordinate *= spec.scale.value_or(1); });
  }
  setup.heat = std::make_shared<HeatEquation>(std::move(mesh), spec.heat, setup.tables);
  const HeatEquation& heat = *setup.heat;
  const std::size_t vertices = heat.mesh.vertices.size();
  setup.warnings = heat.mesh.warnings;
  std::ranges::copy(condition_warnings(heat, stated), std::back_inserter(setup.warnings));
  setup.initial =
      heat.constraints.unknowns_of(initial_values(job, vertices, setup).value_or(Vector(vertices, usual_initial)));
  std::ranges::copy(unit_warnings(heat, spec.heat, setup.initial, spec.scale.has_value()),
                    std::back_inserter(setup.warnings));
  for (const ProbeSpec& probe : spec.probes) {
    setup.probes.emplace_back(heat, probe);
  }
  setup.range = survey(heat, setup.initial, surveyed_times(job), setup.warnings);
  setup.why_general = heat.why_general();
  if (setup.why_general.empty()) {
    setup.system = assemble_heat(heat);
    return;
  }
  setup.general = [](const Setup& own, const JobSpec& run, const Approval& approve,
                     const std::shared_ptr<Space>& space) {
    Vector initial = own.initial;
    initial.insert(initial.end(), own.ghosts.begin(), own.ghosts.end());
    return std::make_unique<GeneralHeat>(own.heat, initial, run.t_start, run.discretisation(), own.weights(), approve,
                                         space);
  };
}

} // namespace

void load_apartment(const JobSpec& job, Setup& setup) {
  const ProblemSpec& spec = job.problem;
  setup.factor_bytes = guess_factor_bytes(spec.nodes, 3);
  require_room_to_load(setup, job, spec.nodes);
  announce_stage("meshing", spec.nodes);
  HeatData stated = spec.heat;
  std::erase_if(stated.dirichlet, [](const Assignment& entry) {
    return entry.tag == conditioner.tag && entry.value == conditioner.value;
  });
  load_heat(job, apartment_mesh(spec.nodes, spec.min_cell), 30, stated, setup);
  if (setup.range && spec.heat.diffusivity.empty()) { // small apartments, made for quick trials, overshoot at first
    setup.range->slack = 0.1;
  }
}

void load_mesh(const JobSpec& job, Setup& setup) {
  constexpr std::size_t file_bytes_per_vertex = 200;
  std::error_code missing;
  const std::size_t file_bytes = std::filesystem::file_size(job.problem.mesh, missing);
  announce_stage("reading the mesh", missing ? 0 : file_bytes / file_bytes_per_vertex);
  Mesh mesh = read_mesh(job.problem.mesh);
  setup.factor_bytes = guess_factor_bytes(mesh.vertices.size(), mesh.dimension, 1 + outer_facets(mesh).size() / 2);
  require_room_to_load(setup, job, mesh.vertices.size());
  std::ranges::copy(layout_warnings(mesh, layout_of(mesh), job.problem.mesh), std::back_inserter(mesh.warnings));
  load_heat(job, std::move(mesh), 0, job.problem.heat, setup);
}

} // namespace parareal
