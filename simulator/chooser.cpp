#include "simulator/chooser.hpp"

#include "parareal/errors.hpp"
#include "simulator/workload.hpp"

namespace parareal {

Network network_of(const Platform& platform, const Placement& placement, int ranks) {
  const std::vector<exchange::Host> hosts = place_ranks(platform, placement, ranks);
  const auto other = std::ranges::find_if(hosts, [&](const auto& host) { return host.name != hosts[0].name; });
  const exchange::Route route = platform.routes({hosts[0].name, (other == hosts.end() ? hosts[0] : *other).name})[0];
  return route.bandwidth > 0 ? Network{route.latency, route.bandwidth} : Network{};
}

JobSpec Chooser::operator()(const JobSpec& job, const Network& network) {
  if (!job.automatic.on) {
    return job;
  }
  const std::pair key(job.slices, job.t_end);
  Known& known = known_.contains(key) ? known_.at(key) : known_.emplace(key, Known{load_problem(job)}).first->second;
  JobSpec fitting = job;
  if (job.solver == Solver::automatic && computed_here(known.setup, job).iterative()) {
    fitting.solver = Solver::iterative;
  }
  return chosen(fitting, known.setup, network, [&](const JobSpec& trial) {
    const std::size_t most = trial.automatic.most_modes.value();
    for (const auto& [limit, facts] : known.bases) {
      if (limit == most || (facts.settled && facts.modes + 4 <= most)) {
        return facts;
      }
    }
    try {
      return known.bases[most] = basis_facts_of(known.setup, trial);
    } catch (const InputError&) {
      return known.bases[most];
    }
  });
}

} // namespace parareal
