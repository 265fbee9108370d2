#include "simulator/platform.hpp"

#include "numerics/io/words.hpp"
#include "runtime/support/files.hpp"
#include "runtime/support/text.hpp"
#include "simulator/platform_xml.hpp"
#include "simulator/simgrid.hpp"

#include <algorithm>
#include <cstring>
#include <set>

namespace parareal {

namespace fs = std::filesystem;

LoadedFile Platform::locate(const std::string& file_or_name) {
  const fs::path shipped = installed(PARAREAL_SHARE "/platforms");
  std::error_code error;
  if (fs::is_regular_file(file_or_name, error) || file_or_name.find('/') != std::string::npos) {
    return load(file_or_name);
  }
  std::set<std::string> names;
  for (const fs::directory_entry& entry : fs::directory_iterator(shipped, error)) {
    names.insert(entry.path().stem());
  }
  if (!names.contains(file_or_name)) {
    std::string known;
    for (const std::string& name : names) {
      known += ", " + name;
    }
    throw InputError(
        concat("there is no platform file ", shown(file_or_name), ", nor is it one of the shipped ones", known));
  }
  return {file_or_name, load(shipped / (file_or_name + ".xml")).text};
}

Platform::Platform(const LoadedFile& xml) : name_(xml.name) {
  PlatformXml parsed = parse_platform(xml, simgrid_tools::has_option);
  if (!parsed.refusal.empty()) {
    throw InputError(parsed.refusal);
  }
  write_file_unsynced(file(), parsed.text);
  for (std::size_t i = 0; i < parsed.profiles.size(); ++i) {
    write_file_unsynced(directory_.path() / concat("profile-", i),
                        load(fs::path(name_).parent_path() / parsed.profiles[i]).text);
  }
  warnings_ = std::move(parsed.warnings);
  settings_ = std::move(parsed.config);
  const auto has = [&](std::string_view part) {
    return std::ranges::any_of(settings_,
                               [&](const auto& setting) { return setting.first.find(part) != std::string::npos; });
  };
  neutral_ = !has("network/model") && !has("-factor");
  curves_ = parsed.curves;
  if (!neutral_ && curves_.has_points()) {
    throw InputError(
        name_ + " has both measured message times and a network model or factors in its <config>; remove one of them");
  }
  if (neutral_) {
    settings_.insert({{"network/model", "CM02"}, {"network/crosstraffic", "0"}, {"network/TCP-gamma", "0"}});
  } else {
    settings_.try_emplace("network/model", has("smpi/bw-factor") || has("smpi/lat-factor") ? "SMPI" : "CM02");
  }
  decode(ask_probe({}), hosts_);
  std::ranges::sort(hosts_,
                    [](const auto& a, const auto& b) { return strverscmp(a.name.c_str(), b.name.c_str()) < 0; });
}

std::string Platform::ask_probe(const std::vector<std::string>& arguments) const {
  ChildCommand command{{simgrid_tools::probe(), file()}};
  command.words.insert(command.words.end(), arguments.begin(), arguments.end());
  CommandOutcome outcome = run_command(command);
  if (outcome.status != 0) {
    std::string cause = simgrid_tools::cause_in(outcome.errors);
    if (const std::size_t at = cause.find(file()); at != std::string::npos) {
      throw InputError(name_ + cause.substr(at + file().size()));
    }
    throw InputError(name_ + ": SimGrid cannot load this platform; correct it: " + cause);
  }
  return std::move(outcome.output);
}

double Platform::fastest_speed() const {
  double speed = 0;
  for (const exchange::Host& host : hosts_) {
    speed = std::max(speed, host.unusable.empty() ? host.speed : 0);
  }
  return speed;
}

std::vector<std::string> Platform::warnings_for(const std::vector<std::string>& hosts) const {
  std::map<std::string, std::size_t> ranks;
  std::vector<std::string> ends;
  for (const std::string& host : hosts) {
    if (++ranks[host] == 2) {
      ends.insert(ends.end(), {host, host});
    }
  }
  std::vector<std::string> warnings = warnings_;
  const std::vector<exchange::Route> loops = ends.empty() ? std::vector<exchange::Route>{} : routes(ends);
  if (const auto loop = std::ranges::find_if(loops, &exchange::Route::over_network); loop != loops.end()) {
    warnings.push_back(
        concat(name_, ": host '", ends[2 * static_cast<std::size_t>(loop - loops.begin())],
               "' has several ranks and no loopback, so they talk to each other over its network link; add "
               "loopback_bw and loopback_lat to its <cluster>, such as loopback_bw=\"10GBps\" "
               "loopback_lat=\"0.5us\", or give the host a <route> to itself"));
  }
  return warnings;
}

std::vector<exchange::Route> Platform::routes(const std::vector<std::string>& ends) const {
  const ScratchDirectory scratch;
  write_file_unsynced(scratch.path() / "pairs", encode(ends));
  std::vector<exchange::Route> routes;
  decode(ask_probe({scratch.path() / "pairs"}), routes);
  for (std::size_t i = 0; i < routes.size(); ++i) {
    routes[i].curve = ends[2 * i] == ends[2 * i + 1] ? curves_.within_node : curves_.between_nodes;
  }
  return routes;
}

} // namespace parareal
