// Asks SimGrid about a platform, in a process of its own because SimGrid aborts on some bad ones.
//   probe                     prints SimGrid's version
//   probe --option NAME       succeeds if SimGrid has that option
//   probe PLATFORM            writes its hosts to standard output
//   probe PLATFORM PAIRS      writes the routes between the pairs of hosts in that file
#include "runtime/support/files.hpp"
#include "runtime/support/text.hpp"
#include "simulator/exchange.hpp"

#include <cmath>
#include <iostream>
#include <simgrid/s4u.hpp>
#include <simgrid/version.h>
#include <smpi/smpi.h>
#include <xbt/config.hpp>

namespace {

using namespace parareal;
namespace s4u = simgrid::s4u;

/// Returns the links from one host to another, and stores their total seconds in `latency` if that is given. If there
/// is no route, it returns no links and leaves `latency` as it is.
std::vector<s4u::Link*> links_between(const s4u::Host* from, const s4u::Host* to, double* latency = nullptr) {
  std::vector<s4u::Link*> links;
  double sum = 0;
  try {
    from->route_to(to, links, &sum);
  } catch (const std::exception&) {
    return {};
  }
  if (latency != nullptr) {
    *latency = sum;
  }
  return links;
}

exchange::Route route_between(const s4u::Host* from, const s4u::Host* to) {
  exchange::Route route;
  const std::vector<s4u::Link*> links = links_between(from, to, &route.latency);
  route.bandwidth = links.empty() && route.latency <= 0 ? 0 : HUGE_VAL;
  for (const s4u::Link* link : links) {
    route.bandwidth = std::min(route.bandwidth, link->is_on() ? link->get_bandwidth() : 0);
  }
  return route;
}

/// Whether a host's messages to itself use its network links. They do not if it has a loopback, which is a single link
/// that carries no message to another host.
bool loops_over_network(const s4u::Host* host, const std::vector<s4u::Host*>& all) {
  const std::vector<s4u::Link*> own = links_between(host, host);
  const auto other =
      std::ranges::find_if(all, [&](const s4u::Host* to) { return to != host && !links_between(host, to).empty(); });
  return own.size() > 1 ||
         (own.size() == 1 && other != all.end() && std::ranges::count(links_between(host, *other), own[0]) > 0);
}

/// Whether messages can pass between two hosts in both directions.
bool connected(const s4u::Host* a, const s4u::Host* b) {
  return route_between(a, b).bandwidth > 0 && route_between(b, a).bandwidth > 0;
}

/// Says why no rank can run on a host, whatever its routes are. It is empty if there is no such reason.
std::string own_fault(const s4u::Host& host) {
  const char* role = host.get_property("role");
  role = role != nullptr ? role : host.get_englobing_zone()->get_property("role");
  if (role != nullptr && (role == std::string_view("master") || role == std::string_view("storage"))) {
    return concat("has the role '", role, "'");
  }
  return !(host.get_speed() > 0) ? "has zero speed" : !host.is_on() ? "is turned off" : "";
}

/// Describes all hosts of the loaded platform, and marks those that ranks cannot use.
std::vector<exchange::Host> hosts_of(const s4u::Engine& engine) {
  const std::vector<s4u::Host*> all = engine.get_all_hosts();
  std::vector<s4u::Host*> working;
  std::ranges::copy_if(all, std::back_inserter(working), [](s4u::Host* host) { return own_fault(*host).empty(); });
  // Ranks need routes to each other. Keep the hosts around the best connected one of the first few.
  const s4u::Host* anchor = nullptr;
  std::ptrdiff_t most = -1;
  for (std::size_t i = 0; i < std::min<std::size_t>(working.size(), 16) && 2 * most < std::ssize(working); ++i) {
    const auto reach =
        std::ranges::count_if(working, [&](auto* to) { return to == working[i] || connected(working[i], to); });
    anchor = reach > most ? working[i] : anchor;
    most = std::max(most, reach);
  }
  std::vector<exchange::Host> hosts;
  for (const s4u::Host* host : all) {
    std::string fault = own_fault(*host);
    if (fault.empty() && host != anchor && !connected(anchor, host)) {
      fault = "has no route, or one of zero bandwidth, to '" + anchor->get_name() + "'";
    }
    hosts.push_back({host->get_name(), static_cast<std::size_t>(host->get_core_count()), host->get_speed(), fault});
  }
  return hosts;
}

} // namespace

int main(int argc, char** argv) try {
  const std::vector<std::string> arguments(argv, argv + argc);
  if (argc == 1) {
    std::cout << concat(SIMGRID_VERSION_MAJOR, '.', SIMGRID_VERSION_MINOR);
    return 0;
  }
  smpi_init_options();
  const s4u::Engine engine("probe");
  if (arguments[1] == "--option") {
    (void)simgrid::config::is_default(arguments.at(2).c_str()); // It throws for an unknown option.
    std::_Exit(0);
  }
  engine.load_platform(arguments[1]);
  engine.run_until(0); // This applies what the platform's profiles say about time 0.
  if (argc == 2) {
    std::cout << encode(hosts_of(engine));
  } else {
    std::vector<std::string> ends;
    decode(read_file(arguments[2]), ends);
    std::vector<exchange::Route> routes;
    const std::vector<s4u::Host*> all = engine.get_all_hosts();
    for (std::size_t i = 0; i + 1 < ends.size(); i += 2) {
      const s4u::Host* from = engine.host_by_name(ends[i]);
      routes.push_back(route_between(from, engine.host_by_name(ends[i + 1])));
      routes.back().over_network = ends[i] == ends[i + 1] && loops_over_network(from, all);
    }
    std::cout << encode(routes);
  }
  std::cout.flush();
  std::_Exit(0);
} catch (const std::exception& error) {
  std::cerr << "[CRITICAL] " << error.what() << '\n';
  std::_Exit(1);
}
