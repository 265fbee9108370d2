#include "simulator/simulate.hpp"

#include "jobs/json.hpp"
#include "jobs/record.hpp"
#include "jobs/results.hpp"
#include "runtime/support/files.hpp"
#include "simulator/simgrid.hpp"
#include "simulator/simulation.hpp"

#include <fstream>

namespace parareal {
namespace {

namespace fs = std::filesystem;

void replay_states(const fs::path& path, const JobSpec& spec, const Workload& workload, std::size_t size,
                   Record& record) {
  const std::unique_ptr<Problem> problem = spec.verify ? make_problem(workload.setup(), spec) : nullptr;
  Results results(workload.setup(), spec, problem.get());
  std::ifstream file(path, std::ios::binary);
  Vector state(size);
  for (const double time : uniform_times(spec.t_start, spec.t_end, spec.slices)) {
    if (file.read(reinterpret_cast<char*>(state.data()), std::ssize(state) * 8)) {
      results.observe(workload.reduction() != nullptr ? workload.reduction()->state_of(state) : state, time);
    }
  }
  results.finish(record);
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
  JobSpec charged = spec;
  charged.options.costs = workload.costs();
  if (reduction != nullptr && spec.options.payload == 0) {
    charged.options.payload = setup.initial.size() * sizeof(double);
  }
  Simulation simulation(charged, platform, placement);
  write_file_unsynced(simulation.file(exchange::job_file), json_bytes(charged));
  if (reduction != nullptr) {
    write_file_unsynced(simulation.file(exchange::modes_file), encode(reduction->modes()));
  }
  exchange::Answer answer = simulation.run({simgrid_tools::builtin_module()},
                                           std::max(charged.options.payload, setup.initial.size() * sizeof(double)));

  answer.report.unknowns = setup.initial.size();
  const Vector end = reduction != nullptr ? reduction->state_of(answer.state) : answer.state;
  Record record = make_record(charged, setup, std::move(answer.report), end, workload.setup_seconds());
  record.cost.imposed = spec.options.costs.fine > 0 && spec.options.costs.batch.empty();
  simulation.add_to(record, reduction != nullptr ? std::optional(answer.state.size()) : std::nullopt);
  if (spec.verify || !spec.output.empty()) {
    replay_states(simulation.file(exchange::states_file), spec, workload, answer.state.size(), record);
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
