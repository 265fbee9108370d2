#include "simulator/simulation.hpp"

#include "parareal/errors.hpp"
#include "runtime/support/files.hpp"
#include "runtime/support/text.hpp"
#include "simulator/simgrid.hpp"
#include "system/json.hpp"

#include <numeric>
#include <set>

namespace parareal {

namespace fs = std::filesystem;

Simulation::Simulation(const Plan& plan, const Platform& platform, const Placement& placement)
    : plan_(plan), platform_(platform), placement_(placement.of(plan)) {
  instructions_ = {.flops_per_second = platform.fastest_speed(),
                   .hosts = names_in(place_ranks(platform, placement_, plan.ranks)),
                   .space_ranks = static_cast<std::size_t>(plan.space_ranks),
                   .curves = platform.curves()};
  instructions_.contention = contention_on(instructions_.hosts, plan);
}

RunAnswer Simulation::run(const SimulatedProgram& program, std::size_t state_bytes) {
  instructions_.options = program.options;
  if (plan_.restarts > 0) {
    constexpr double per_file = 2e-4;
    constexpr double bytes_per_second = 1e9;
    instructions_.checkpoint = file("checkpoint");
    instructions_.checkpoint_interval = plan_.options.checkpoint.interval;
    instructions_.checkpoint_cost =
        plan_.checkpoint_cost.value_or(per_file + 2 * static_cast<double>(state_bytes) / bytes_per_second);
  }
  CommandOutcome outcome = start(program);
  for (exchange::Outage outage; fs::exists(file(exchange::outage_file)); outcome = start(program)) {
    decode(read_file(file(exchange::outage_file)), outage);
    for (const char* name :
         {exchange::outage_file, exchange::failure_file, exchange::states_file, exchange::answer_file}) {
      fs::remove(file(name));
    }
    go_on_after(outage);
  }
  RunAnswer answer = answer_after(outcome);
  // Warnings about slices that were never saved name the scratch checkpoint, which means nothing to the user.
  std::erase_if(answer.report.warnings,
                [&](const std::string& warning) { return warning.starts_with(file("checkpoint").string()); });
  return answer;
}

void Simulation::go_on_after(const exchange::Outage& outage) {
  // Hosts that fail together, or during the pause after a loss, count as one loss.
  if (losses_.empty() || outage.at > instructions_.start) {
    Loss& loss = losses_.emplace_back();
    loss.at = outage.at;
    loss.iterations = outage.iterations;
    loss.unsaved_seconds = outage.unsaved_seconds;
    loss.pause_seconds = plan_.restart_cost;
    instructions_.start = loss.at + loss.pause_seconds;
  }
  lost_hosts_.push_back(outage.host);
  instructions_.hosts = names_in(place_survivors(platform_, placement_, plan_.ranks, lost_hosts_));
  instructions_.hosts.resize(instructions_.hosts.size() - instructions_.hosts.size() % instructions_.space_ranks);
  instructions_.contention = instructions_.hosts.empty() ? Vector{} : contention_on(instructions_.hosts, plan_);
  Loss& loss = losses_.back();
  loss.hosts.push_back(outage.host);
  loss.what = nodes_text(loss.hosts);
  loss.ranks_left = static_cast<int>(instructions_.hosts.size());
  require_restart_left(plan_, losses_);
  write_file_unsynced(file(exchange::plan_file), json_bytes(shrunk(plan_, loss.ranks_left)));
}

CommandOutcome Simulation::start(const SimulatedProgram& program) const {
  write_file_unsynced(file(exchange::instructions_file), encode(exchange::version, instructions_));
  std::string hosts;
  for (const std::string& host : instructions_.first_hosts()) {
    hosts += host + '\n';
  }
  write_file_unsynced(file("hosts"), hosts);

  std::map<std::string, std::string> settings{{"smpi/np", concat(instructions_.first_hosts().size())},
                                              {"smpi/hostfile", file("hosts")},
                                              {"smpi/tmpdir", scratch_.path()},
                                              {"smpi/privatization", program.from_user ? "dlopen" : "no"},
                                              {"smpi/simulate-computation", "no"},
                                              {"smpi/test", program.from_user ? "1e-9" : "0"},
                                              {"smpi/host-speed", concat(instructions_.flops_per_second, 'f')}};
  if (program.from_user) {
    settings["contexts/factory"] = "thread";
  } else if (!platform_.settings().contains("smpi/coll-selector")) {
    // Reduce along a tree, as real MPI does. In SMPI's own reduction the root waits for every rank, and simulating that
    // takes a time that grows with the square of the ranks.
    settings.insert({{"smpi/allreduce", "redbcast"}, {"smpi/reduce", "binomial"}});
  }
  for (const char* name :
       {"network/model", "network/crosstraffic", "network/TCP-gamma", "smpi/allreduce", "smpi/reduce"}) {
    if (platform_.settings().contains(name)) {
      settings[name] = platform_.settings().at(name);
    }
  }
  ChildCommand command{.words = {simgrid_tools::smpimain(), fs::absolute(program.path), "--log=root.thresh:warning"},
                       .environment = {{exchange::directory_variable, scratch_.path()}, {"OPENBLAS_NUM_THREADS", "1"}},
                       .on_output = program.on_output};
  for (const auto& [name, value] : settings) {
    command.words.push_back(concat("--cfg=", name, ':', value));
  }
  command.words.insert(command.words.end(), {platform_.file(), "--"});
  command.words.insert(command.words.end(), program.arguments.begin(), program.arguments.end());
  return run_command(command);
}

RunAnswer Simulation::answer_after(const CommandOutcome& outcome) const {
  // A user's program shares the standard error with SimGrid, and may print any words there.
  const std::string log = simgrid_tools::own_lines_in(outcome.errors);
  const auto said = [&](const char* words) { return log.find(words) != std::string::npos; };
  const bool ended_badly = outcome.status != 0 || !fs::exists(file(exchange::answer_file));
  std::string failure;
  if (fs::exists(file(exchange::failure_file))) {
    bool bad_input = false;
    decode(read_file(file(exchange::failure_file)), bad_input, failure);
    if (ended_badly || said("MPI_Abort") || said("Deadlock") || said("Uncaught")) {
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
  if (const std::size_t at = outcome.errors.find("ERROR STOP");
      ended_badly && at != std::string::npos) { // A Fortran program failed.
    throw RunError("the simulated program ended with " + outcome.errors.substr(at, outcome.errors.find('\n', at) - at));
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
  RunAnswer answer;
  decode(read_file(file(exchange::answer_file)), answer);
  if (!failure.empty()) {
    answer.report.warnings.push_back("this is the program's last solve that succeeded; a later one failed: " + failure);
  }
  return answer;
}

double Simulation::slowness() const {
  const std::vector<exchange::Host> hosts = place_ranks(platform_, placement_, plan_.ranks);
  return std::ranges::max(instructions_.contention) * instructions_.flops_per_second /
         std::ranges::min(hosts, {}, &exchange::Host::speed).speed;
}

void Simulation::add_to(Record& record, std::optional<std::size_t> modes) const {
  record.versions.emplace_back("simgrid", simgrid_tools::version());
  record.simulated = {modes,
                      platform_.name(),
                      placement_.spread,
                      placement_.hostfile,
                      platform_.neutral(),
                      platform_.settings(),
                      instructions_.first_hosts(),
                      std::set(instructions_.hosts.begin(), instructions_.hosts.end()).size()};
  std::ranges::copy(platform_.warnings_for(instructions_.hosts), std::back_inserter(record.warnings));
  if (const int busy = most_busy_cores(instructions_.hosts, plan_);
      plan_.uncertainty && !plan_.contention.empty() && busy > plan_.contention.rbegin()->first) {
    record.warnings.push_back(concat("the contention is known for up to ", plan_.contention.rbegin()->first,
                                     " busy cores of a node, and this run has ", busy,
                                     ", so it may be slower; calibrate with that many ranks on a node"));
  }
  add_losses(record, plan_, losses_);
  // A program's costs come from its timelines, and so have the contention in them.
  if (plan_.program && !record.cost.imposed) {
    const Vector& factors = instructions_.contention;
    const double mean = std::reduce(factors.begin(), factors.end()) / static_cast<double>(factors.size());
    record.cost = {record.cost.fine / mean, record.cost.coarse / mean};
    record.sequential.seconds /= mean;
  }
  record.sequential.seconds *= plan_.contention_of(plan_.space_ranks);
}

} // namespace parareal
