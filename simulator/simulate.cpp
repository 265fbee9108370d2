#include "simulator/simulate.hpp"

#include "jobs/json.hpp"
#include "jobs/record.hpp"
#include "jobs/results.hpp"
#include "runtime/support/files.hpp"
#include "runtime/support/text.hpp"
#include "simulator/simgrid.hpp"

#include <fstream>

namespace parareal {
namespace {

namespace fs = std::filesystem;

struct Module {
  std::string path;
  std::vector<std::string> arguments{};
  OptionValues options{};
  std::function<void(std::string_view)> on_output{};
};

class Simulation {
public:
  Simulation(const JobSpec& spec, const Platform& platform, const Placement& placement)
      : platform_(platform), placement_(placement), request_{.flops_per_second = platform.fastest_speed()} {
    for (const exchange::Host& host : place_ranks(platform, placement, spec.ranks)) {
      request_.hosts.push_back(host.name);
    }
  }

  [[nodiscard]] fs::path file(const char* name) const { return scratch_.path() / name; }

  /// Each rank of a user's program gets its own globals, and a thread so that it has its own exceptions. Its polling
  /// loops must advance the clock.
  exchange::Answer run(const Module& program, bool users) {
    request_.options = program.options;
    write_file_unsynced(file(exchange::request_file), encode(exchange::version, request_));
    std::string hosts;
    for (const std::string& host : request_.hosts) {
      hosts += host + '\n';
    }
    write_file_unsynced(file("hosts"), hosts);

    std::map<std::string, std::string> settings{{"smpi/np", concat(request_.hosts.size())},
                                                {"smpi/hostfile", file("hosts")},
                                                {"smpi/tmpdir", scratch_.path()},
                                                {"smpi/privatization", users ? "dlopen" : "no"},
                                                {"smpi/simulate-computation", "no"},
                                                {"smpi/test", users ? "1e-9" : "0"},
                                                {"smpi/host-speed", concat(request_.flops_per_second, 'f')}};
    if (users) {
      settings["contexts/factory"] = "thread";
    }
    for (const char* name : {"network/model", "network/crosstraffic", "network/TCP-gamma"}) {
      if (platform_.settings().contains(name)) {
        settings[name] = platform_.settings().at(name);
      }
    }
    Command command{.words = {simgrid_tools::smpimain(), fs::absolute(program.path), "--log=root.thresh:warning"},
                    .environment = {{exchange::directory_variable, scratch_.path()}, {"OPENBLAS_NUM_THREADS", "1"}},
                    .on_output = program.on_output};
    for (const auto& [name, value] : settings) {
      command.words.push_back(concat("--cfg=", name, ':', value));
    }
    command.words.insert(command.words.end(), {platform_.file(), "--"});
    command.words.insert(command.words.end(), program.arguments.begin(), program.arguments.end());
    return answer_after(run_command(command));
  }

  void add_to(Record& record, std::optional<std::size_t> modes) const {
    record.job.numerics = record.job.program ? std::nullopt : std::optional(modes ? Numerics::reduced : Numerics::full);
    record.versions.emplace_back("simgrid", simgrid_tools::version());
    record.simulated = {modes,
                        platform_.name(),
                        placement_.spread,
                        placement_.hostfile,
                        platform_.neutral(),
                        platform_.settings(),
                        request_.hosts};
    std::ranges::copy(platform_.warnings_for(request_.hosts), std::back_inserter(record.warnings));
  }

private:
  /// Exit code 0 proves nothing: SimGrid gives it after a deadlock and after MPI_Abort.
  [[nodiscard]] exchange::Answer answer_after(const Outcome& outcome) const {
    const auto said = [&](const char* words) { return outcome.errors.find(words) != std::string::npos; };
    std::string failure;
    if (fs::exists(file(exchange::failure_file))) {
      bool bad_input = false;
      decode(read_file(file(exchange::failure_file)), bad_input, failure);
      if (outcome.status != 0 || said("MPI_Abort") || said("Deadlock") || said("Uncaught") ||
          !fs::exists(file(exchange::answer_file))) {
        bad_input ? throw InputError(failure) : throw RunError(failure);
      }
    }
    if (said("undefined symbol") && said("parareal")) {
      throw InputError("the program was built with another version of parareal; build it again");
    }
    if (said("no connecting path") || said("No route")) {
      throw InputError(concat(platform_.name(), ": two hosts in use have no route; add one, or use --hostfile: ",
                              simgrid_tools::cause_in(outcome.errors)));
    }
    if (said("MPI_Abort")) {
      throw RunError("the simulated program called MPI_Abort");
    }
    if (said("Deadlock")) {
      throw RunError("the simulation ended in a deadlock: its ranks wait for each other, or for a host or link that "
                     "has stopped for good");
    }
    if (outcome.status != 0) {
      throw RunError(
          concat("the simulation ended with status ", outcome.status, ": ", simgrid_tools::cause_in(outcome.errors)));
    }
    if (!fs::exists(file(exchange::answer_file))) {
      throw RunError("the simulated program ended without finishing a parareal::solve");
    }
    exchange::Answer answer;
    decode(read_file(file(exchange::answer_file)), answer);
    if (!failure.empty()) {
      answer.report.warnings.push_back("this is the program's last solve that succeeded; a later one failed: " +
                                       failure);
    }
    return answer;
  }

  const Platform& platform_;
  const Placement& placement_;
  exchange::Request request_;
  ScratchDirectory scratch_;
};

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
  exchange::Answer answer = simulation.run({simgrid_tools::builtin_module()}, false);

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
  const Module module{module_for(spec.program.value()), spec.arguments.value(), options, on_output};
  Simulation simulation(spec, platform, placement);
  exchange::Answer answer = simulation.run(module, true);

  JobSpec in_effect = spec;
  in_effect.slices = answer.report.slices;
  replace_options(in_effect.options, answer.in_effect);
  Record record = make_record(in_effect, {}, std::move(answer.report), answer.state, 0);
  simulation.add_to(record, std::nullopt);
  return record;
}

} // namespace parareal
