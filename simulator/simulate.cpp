#include "simulator/simulate.hpp"

#include "jobs/planning/derived_plans.hpp"
#include "jobs/results/output_writer.hpp"
#include "jobs/results/record.hpp"
#include "jobs/results/step_error.hpp"
#include "jobs/results/verifier.hpp"
#include "jobs/running/propagators.hpp"
#include "numerics/reduction/reduction.hpp"
#include "parareal/errors.hpp"
#include "runtime/support/files.hpp"
#include "simulator/simgrid.hpp"
#include "simulator/simulation.hpp"
#include "system/json.hpp"

#include <fstream>

namespace parareal {
namespace {

namespace fs = std::filesystem;

/// Reads back the slice ends that the simulated ranks stored, each of `size` numbers, and does with them what a real
/// run does as it goes: it writes the result files, follows the probes, and verifies.
void replay_states(const fs::path& path, const LocalRun& run, std::size_t size, Record& record) {
  const Plan& plan = run.plan;
  const Equations& equations = *run.equations;
  const auto problem = plan.verify ? make_local_problem(equations, stepping_sequentially(plan)) : nullptr;
  OutputWriter writer(equations, plan);
  Verifier verifier(equations.initial);
  std::ifstream file(path, std::ios::binary);
  const Reduction* reduction = run.reduction.get();
  const std::vector<Probe> probes = equations.probe_weights();
  const auto sampler = reduction != nullptr && !probes.empty() ? reduction->sampler(probes) : nullptr;
  const Vector times = plan.slice_times();
  Vector stored(size);
  Vector before;
  const auto read = [&](std::span<double> numbers) {
    return static_cast<bool>(file.read(reinterpret_cast<char*>(numbers.data()), std::ssize(numbers) * 8));
  };
  double count = 0;
  for (std::size_t i = 0; i < times.size() && read(stored) && read({&count, 1}); ++i) {
    Vector state = reduction != nullptr ? reduction->state_of(stored) : stored;
    Vector samples(static_cast<std::size_t>(count));
    read(samples);
    writer.take_samples(sampler && i > 0 ? sampler(before, slice_of(times, i - 1)) : samples);
    writer.observe(state, times[i]);
    if (problem) {
      verifier.observe(*problem, state, times[i]);
    }
    before = stored;
  }
  verifier.add_to(record);
  writer.finish(record);
}

/// Returns the end state of another plan for the run's equations, by sequential stepping. It steps on modes if the
/// simulation did.
Vector end_state_of(const Plan& plan, const LocalRun& run) {
  const Equations& equations = *run.equations;
  if (const auto reduction = run.reduction ? reduce_to_modes(equations, plan) : nullptr;
      reduction && reduction->obstacle().empty()) {
    return reduction->end_state();
  }
  const std::unique_ptr<Problem> problem = make_local_problem(equations, stepping_sequentially(plan));
  const Vector times = plan.slice_times();
  Vector state = equations.initial;
  for (std::size_t slice = 0; slice < plan.slices; ++slice) {
    problem->fine_alone(state, slice_of(times, slice));
  }
  return state;
}

} // namespace

std::string module_for(const std::string& path) {
  for (const std::string& candidate : {path + ".smpi.so", path + ".so", path}) {
    if (std::error_code error; candidate.ends_with(".so") && fs::is_regular_file(candidate, error)) {
      return candidate;
    }
  }
  throw InputError("--program: there is no " + path + (path.ends_with(".so") ? "" : ".smpi.so") +
                   "; build the program with the CMake function parareal_add_program");
}

Network network_of(const Platform& platform, const Placement& placement, int ranks) {
  const std::vector<exchange::Host> hosts = place_ranks(platform, placement, ranks);
  const auto other = std::ranges::find_if(hosts, [&](const auto& host) { return host.name != hosts[0].name; });
  const exchange::Route route = platform.routes({hosts[0].name, (other == hosts.end() ? hosts[0] : *other).name})[0];
  constexpr double usual_state_bytes = 262'144; // A forecast knows only a straight line, which is to fit this size.
  return route.bandwidth > 0
             ? Network{std::max(route.latency + route.curve.extra_seconds(usual_state_bytes), 0.0), route.bandwidth}
             : Network{};
}

Record simulate(const LocalRun& run, const Platform& platform, const Placement& placement) {
  const auto& [plan, equations, reduction, setup_seconds] = run;
  Simulation simulation(plan, platform, placement);
  write_file_unsynced(simulation.file(exchange::plan_file), json_bytes(plan));
  if (reduction) {
    write_file_unsynced(simulation.file(exchange::modes_file), encode(reduction->modes()));
  }
  RunAnswer answer = simulation.run({simgrid_tools::builtin_module()},
                                    plan.part_of(std::max(plan.options.payload, equations->state_bytes())));

  const Vector end = reduction ? reduction->state_of(answer.state) : answer.state;
  Record record = make_record(plan, *equations, std::move(answer.report), end, setup_seconds);
  record.cost.imposed = plan.options.costs.batch.empty(); // Only measured costs come with a table for batches.
  simulation.add_to(record, reduction ? std::optional(answer.state.size()) : std::nullopt);
  // After a loss, the time runs from the platform's start, and the pause covers building the basis again.
  add_basis(record, record.losses.empty() ? plan.basis_cost * simulation.slowness() : 0);
  add_range(record);
  if (plan.observes_slice_ends()) {
    replay_states(simulation.file(exchange::states_file), run, answer.state.size(), record);
  }
  if (plan.estimate_error) {
    estimate_step_error(
        plan, end, [&](const Plan& finer) { return end_state_of(finer, run); }, record);
  }
  return record;
}

Record simulate_program(const LocalRun& run, const OptionValues& options, const Platform& platform,
                        const Placement& placement, const std::function<void(std::string_view)>& on_output) {
  const Plan& plan = run.plan;
  const SimulatedProgram module{module_for(plan.program.value()), true, plan.arguments.value(), options, on_output};
  Simulation simulation(plan, platform, placement);
  RunAnswer answer = simulation.run(module);

  Plan in_effect = plan; // The program has made its own decisions, and the record shows those.
  in_effect.slices = answer.report.slices;
  replace_options(in_effect.options, answer.in_effect);
  Record record = make_record(in_effect, *run.equations, std::move(answer.report), answer.state, 0);
  simulation.add_to(record, std::nullopt);
  add_range(record);
  return record;
}

} // namespace parareal
