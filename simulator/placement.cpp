#include "simulator/placement.hpp"

#include "numerics/io/scanner.hpp"
#include "runtime/support/limits.hpp"
#include "runtime/support/text.hpp"
#include <numeric>

namespace parareal {
namespace {

using exchange::Host;

/// Reads a host file, and returns a host for each line, whose `cores` are the ranks that the line gives it. Throws
/// InputError if a host is unknown, is unusable or has too few cores.
std::vector<Host> read_hostfile(const std::string& path, const Platform& platform) {
  std::map<std::string, Host, std::less<>> free;
  for (const Host& host : platform.hosts()) {
    free[host.name] = host;
  }
  const LoadedFile file = load(path);
  Scanner in(file.text, path, '#');
  std::vector<Host> lines;
  while (!in.at_end()) {
    std::string_view name = in.line();
    name = trimmed(name.substr(0, name.find('#')));
    std::int64_t slots = 1;
    for (const std::string_view separator : {"slots=", ":"}) {
      if (const std::size_t at = lowered(name).rfind(separator); at != std::string::npos && !free.contains(name)) {
        slots = to_integer(trimmed(name.substr(at + separator.size()))).value_or(0);
        name = trimmed(name.substr(0, at));
      }
    }
    const auto found = free.find(name);
    if (found == free.end()) {
      in.fail(concat("the platform has no host ", shown(name), "; 'parareal inspect' lists its hosts"));
    }
    Host& host = found->second;
    if (!host.unusable.empty() || slots < 1 || static_cast<std::size_t>(slots) > host.cores) {
      in.fail(concat("host ", shown(name), ' ',
                     !host.unusable.empty() ? host.unusable
                     : slots < 1            ? "needs a positive count"
                                            : "has too few cores for its ranks"));
    }
    lines.push_back({host.name, static_cast<std::size_t>(slots), host.speed});
    host.cores -= lines.back().cores;
  }
  return lines;
}

/// Throws the InputError for a platform or a host file that has only `cores` usable cores for more ranks.
[[noreturn]] void too_few(const Platform& platform, const Placement& placement, std::size_t cores, int ranks) {
  const std::string cause =
      concat(": too few cores: ", cores, " usable",
             placement.ranks_per_node ? concat(" at ", *placement.ranks_per_node, " per node") : "", ", for ", ranks,
             " ranks");
  if (!placement.hostfile.empty()) {
    throw InputError(placement.hostfile + cause + "; list more hosts, or lower --ranks");
  }
  const auto is_unusable = [](const Host& host) { return !host.unusable.empty(); };
  const auto first = std::ranges::find_if(platform.hosts(), is_unusable);
  const auto others = std::ranges::count_if(platform.hosts(), is_unusable) - 1;
  throw InputError(concat(platform.name(), cause,
                          others < 0 ? ""
                                     : concat(" (host '", first->name, "' ", first->unusable,
                                              others > 0 ? concat(", and ", others, " more are unusable)") : ")"),
                          "; lower --ranks, correct the file, or write a larger one with 'parareal platform'"));
}

/// Returns how many ranks compute on each of their `hosts`. In sequential stepping, only those of one slice do.
std::map<std::string, int> busy_cores(const std::vector<std::string>& hosts, const RunSettings& run) {
  const bool all_work = rules_of(run.options.schedule).parallel();
  std::map<std::string, int> busy;
  for (std::size_t rank = 0; rank < (all_work ? hosts.size() : static_cast<std::size_t>(run.space_ranks)); ++rank) {
    ++busy[hosts.at(rank)];
  }
  return busy;
}

} // namespace

std::vector<Host> place_ranks(const Platform& platform, const Placement& placement, int ranks) {
  const auto wanted = static_cast<std::size_t>(ranks);
  if (wanted > limits::simulated_ranks) {
    throw InputError(concat("--ranks: at most ", limits::simulated_ranks, " ranks can be simulated, not ", ranks));
  }
  std::vector<Host> hosts = placement.hostfile.empty() ? platform.hosts() : read_hostfile(placement.hostfile, platform);
  std::erase_if(hosts, [](const Host& host) { return !host.unusable.empty(); });
  if (placement.ranks_per_node) {
    std::map<std::string, std::size_t> given; // A host file may list a host on several lines.
    for (Host& host : hosts) {
      host.cores = std::min(host.cores, static_cast<std::size_t>(*placement.ranks_per_node) - given[host.name]);
      given[host.name] += host.cores;
    }
  }
  std::vector<Host> placed;
  while (placed.size() < wanted) {
    if (hosts.empty()) {
      too_few(platform, placement, placed.size(), ranks);
    }
    for (Host& host : hosts) {
      const std::size_t taken = std::min(placement.spread ? 1 : host.cores, wanted - placed.size());
      placed.insert(placed.end(), taken, host);
      host.cores -= taken;
    }
    std::erase_if(hosts, [](const Host& host) { return host.cores == 0; });
  }
  return placed;
}

std::vector<Host> place_survivors(const Platform& platform, const Placement& placement, int ranks,
                                  const std::vector<std::string>& lost) {
  auto slots = static_cast<std::size_t>(ranks);
  if (!placement.hostfile.empty()) {
    const std::vector<Host> lines = read_hostfile(placement.hostfile, platform);
    slots = std::transform_reduce(lines.begin(), lines.end(), std::size_t{0}, std::plus(), std::mem_fn(&Host::cores));
  }
  std::vector<Host> placed =
      place_ranks(platform, placement, static_cast<int>(std::min(slots, limits::simulated_ranks)));
  std::erase_if(placed, [&](const Host& host) { return std::ranges::count(lost, host.name) > 0; });
  placed.resize(std::min(placed.size(), static_cast<std::size_t>(ranks)));
  return placed;
}

int most_busy_cores(const std::vector<std::string>& hosts, const RunSettings& run) {
  const std::map<std::string, int> busy = busy_cores(hosts, run);
  return std::ranges::max_element(busy, {}, [](const auto& each) { return each.second; })->second;
}

std::vector<double> contention_on(const std::vector<std::string>& hosts, const RunSettings& run) {
  const auto group = static_cast<std::size_t>(run.space_ranks);
  std::map<std::string, int> busy = busy_cores(hosts, run);
  std::vector<double> factors(hosts.size() / group);
  for (std::size_t rank = 0; rank < hosts.size(); ++rank) { // Ranks that share a state wait for the slowest.
    factors[rank / group] = std::max(factors[rank / group], run.contention_of(std::max(busy[hosts[rank]], 1)));
  }
  return factors;
}

} // namespace parareal
