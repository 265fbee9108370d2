#include "simulator/simulate.hpp"

#include "jobs/results/output_writer.hpp"
#include "jobs/results/record.hpp"
#include "jobs/results/step_error.hpp"
#include "jobs/results/verifier.hpp"
#include "runtime/support/files.hpp"
#include "simulator/simgrid.hpp"
#include "simulator/simulation.hpp"
#include "system/json.hpp"

#include <fstream>

namespace parareal {
namespace {

namespace fs = std::filesystem;

JobSpec stepping_alone(JobSpec spec) {
  spec.options = {.schedule = Schedule::sequential};
  return spec;
}

void replay_states(const fs::path& path, const JobSpec& spec, const Workload& workload, std::size_t size,
                   Record& record) {
  const std::unique_ptr<Problem> problem = spec.verify ? make_problem(workload.setup(), stepping_alone(spec)) : nullptr;
  Results results(workload.setup(), spec);
  Verifier verifier(workload.setup().initial);
  std::ifstream file(path, std::ios::binary);
  const Reduction* reduction = workload.reduction();
  const std::vector<Probe> probes = workload.setup().weights();
  const auto sampler = reduction != nullptr && !probes.empty() ? reduction->sampler(probes) : nullptr;
  const Vector times = uniform_times(spec.t_start, spec.t_end, spec.slices);
  Vector stored(size);
  Vector before;
  for (std::size_t i = 0; i < times.size() && file.read(reinterpret_cast<char*>(stored.data()), std::ssize(stored) * 8);
       ++i) {
    Vector state = reduction != nullptr ? reduction->state_of(stored) : stored;
    if (sampler && i > 0) {
      results.take_samples(sampler(before, slice_of(times, i - 1)));
    } else if (i > 0) {
      Vector samples(probes.size() * (spec.fine.steps - 1));
      file.read(reinterpret_cast<char*>(samples.data()), std::ssize(samples) * 8);
      results.take_samples(samples);
    }
    results.observe(state, times[i]);
    if (problem) {
      verifier.observe(*problem, state, times[i]);
    }
    before = stored;
  }
  verifier.add_to(record);
  results.finish(record);
}

/// By sequential stepping, on the modes if the simulation had them.
Vector end_state_of(const JobSpec& spec, const Workload& workload) {
  const Setup& setup = workload.setup();
  if (const auto reduction = workload.reduction() != nullptr ? reduce(setup, spec) : nullptr;
      reduction && reduction->obstacle().empty()) {
    return reduction->end_state();
  }
  const std::unique_ptr<Problem> problem = make_problem(setup, stepping_alone(spec));
  const Vector times = uniform_times(spec.t_start, spec.t_end, spec.slices);
  Vector state = setup.initial;
  for (std::size_t slice = 0; slice < spec.slices; ++slice) {
    problem->fine_alone(state, slice_of(times, slice));
  }
  return state;
}

std::string module_for(const std::string& path) {
  for (const std::string& candidate : {path + ".smpi.so", path}) {
    if (std::error_code error; candidate.ends_with(".so") && fs::is_regular_file(candidate, error)) {
      return candidate;
    }
  }
  throw InputError("--program: there is no " + path + (path.ends_with(".so") ? "" : ".smpi.so") +
                   "; build the program with the CMake function parareal_add_program");
}

} // namespace

Record simulate(const JobSpec& spec, const Workload& workload, const Platform& platform, const Placement& placement) {
  const Setup& setup = workload.setup();
  const Reduction* reduction = workload.reduction();
  if (spec.options.payload == 0 && setup.initial.size() < static_cast<std::size_t>(spec.space_ranks)) {
    throw InputError(
        "--space-ranks: the problem has fewer unknowns than that; if it stands for a larger one, give --payload");
  }
  JobSpec charged = workload.charged(spec);
  if ((reduction != nullptr || spec.space_ranks > 1) && spec.options.payload == 0) {
    charged.options.payload = setup.state_bytes();
  }
  Simulation simulation(charged, platform, placement);
  write_file_unsynced(simulation.file(exchange::job_file), json_bytes(charged));
  if (reduction != nullptr) {
    write_file_unsynced(simulation.file(exchange::modes_file), encode(reduction->modes()));
  }
  exchange::Answer answer = simulation.run({simgrid_tools::builtin_module()},
                                           spec.part_of(std::max(charged.options.payload, setup.state_bytes())));

  const Vector end = reduction != nullptr ? reduction->state_of(answer.state) : answer.state;
  Record record = make_record(charged, setup, std::move(answer.report), end, workload.setup_seconds());
  record.cost.imposed = spec.options.costs.fine > 0 && spec.options.costs.batch.empty();
  simulation.add_to(record, reduction != nullptr ? std::optional(answer.state.size()) : std::nullopt);
  // After a loss, the time runs from the platform's start, and the pause covers building the basis again.
  add_method(record, workload.basis(), record.losses.empty() ? charged.cost_basis * simulation.slowness() : 0, {});
  if (Results::wanted(spec)) {
    replay_states(simulation.file(exchange::states_file), spec, workload, answer.state.size(), record);
  }
  if (spec.estimate_error) {
    estimate_step_error(
        spec, setup, end, [&](const JobSpec& finer) { return end_state_of(finer, workload); }, record);
  }
  return record;
}

Record simulate_program(const JobSpec& spec, const OptionValues& options, const Platform& platform,
                        const Placement& placement, const std::function<void(std::string_view)>& on_output) {
  const Module module{module_for(spec.program.value()), true, spec.arguments.value(), options, on_output};
  Simulation simulation(spec, platform, placement);
  exchange::Answer answer = simulation.run(module);

  JobSpec in_effect = spec;
  in_effect.slices = answer.report.slices;
  replace_options(in_effect.options, answer.in_effect);
  Record record = make_record(in_effect, {}, std::move(answer.report), answer.state, 0);
  simulation.add_to(record, std::nullopt);
  return record;
}

} // namespace parareal
