#include "jobs/heat_setup.hpp"

#include "numerics/io/mesh_file.hpp"
#include "numerics/mesh/apartment.hpp"
#include "numerics/mesh/parts.hpp"
#include "numerics/problems/general_heat.hpp"
#include "numerics/problems/heat_checks.hpp"
#include "numerics/problems/linear_heat.hpp"
#include "parareal/errors.hpp"
#include "runtime/support/limits.hpp"
#include "runtime/support/memory.hpp"
#include "runtime/support/text.hpp"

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
    setup.system = std::make_shared<LinearSystem>(assemble_heat(heat));
    return;
  }
  setup.general = [](const Setup& own, const JobSpec& run, const Approval& approve) {
    return std::make_unique<GeneralHeat>(own.heat, own.initial, run.t_start, run.discretisation(), own.layout_for(run),
                                         approve);
  };
}

} // namespace

void load_apartment(const JobSpec& job, Setup& setup) {
  const ProblemSpec& spec = job.problem;
  // From below: the mesh, and one factor of a three-dimensional grid. Finding the true size may take minutes.
  const auto nodes = static_cast<double>(spec.nodes);
  require_memory(2000 * nodes + 40 * std::pow(nodes, 4.0 / 3), "this mesh", "use fewer --nodes");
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
  Mesh mesh = read_mesh(job.problem.mesh);
  std::ranges::copy(layout_warnings(mesh, layout_of(mesh), job.problem.mesh), std::back_inserter(mesh.warnings));
  load_heat(job, std::move(mesh), 0, job.problem.heat, setup);
}

} // namespace parareal
