// What the launcher and its SimGrid processes tell each other, in files of a scratch directory.
#pragma once

#include "parareal/problem.hpp"
#include "runtime/support/option_values.hpp"

namespace parareal::exchange {

inline constexpr const char* directory_variable = "PARAREAL_SIMULATION";
inline constexpr const char* instructions_file = "request";
inline constexpr const char* answer_file = "answer";
inline constexpr const char* failure_file = "failure"; ///< of the last run: whether the input was bad, and the message
inline constexpr const char* outage_file = "outage";
inline constexpr const char* plan_file = "plan"; ///< for the built-in problems, like the next two
inline constexpr const char* modes_file = "modes";
inline constexpr const char* states_file = "states"; ///< every slice end, as raw doubles

/// Changes whenever Instructions or SimulationResult does, since a user's program may be older than the command.
inline constexpr int version = 5;

struct Instructions {
  OptionValues options{};      ///< these replace the program's own
  double flops_per_second = 0; ///< of the host on which costs hold
  std::vector<std::string> hosts{};
  /// If the run survives the loss of a host, it saves in this directory.
  std::string checkpoint{};
  double checkpoint_interval = -1;
  double checkpoint_cost = 0; ///< for one slice
  double start = 0;           ///< after a loss, the ranks wait until then, and resume
  /// This many of the hosts in a row are a group in space. One simulated rank, on the first, stands for them all.
  std::size_t space_ranks = 1;

  [[nodiscard]] std::vector<std::string> first_hosts() const {
    std::vector<std::string> firsts;
    for (std::size_t rank = 0; rank < hosts.size(); rank += space_ranks) {
      firsts.push_back(hosts[rank]);
    }
    return firsts;
  }
};

/// A host was turned off under such a run, which ended there.
struct Outage {
  std::string host;
  double at = 0;
  std::size_t iterations = 0; ///< of the last rank
  double unsaved_seconds = 0;
};

struct SimulationResult {
  Report report{};
  OptionValues in_effect{};
  Vector state{};
};

struct Host {
  std::string name;
  std::size_t cores = 0;
  double speed = 0;
  std::string unusable{}; ///< why no rank can run on it
};

struct Route {
  double latency = 0;
  double bandwidth = 0;      ///< 0: there is no route
  bool over_network = false; ///< from a host to itself, and yet over the links that lead to other hosts

  /// On an idle network under the neutral model. SMPI adds an envelope to each message.
  [[nodiscard]] double seconds_for(double bytes) const { return latency + (bytes + 16) / bandwidth; }
};

template <class Archive> void fields(Archive& archive, Instructions& r) {
  archive(r.options, r.flops_per_second, r.hosts, r.checkpoint, r.checkpoint_interval, r.checkpoint_cost, r.start,
          r.space_ranks);
}
template <class Archive> void fields(Archive& archive, Outage& o) {
  archive(o.host, o.at, o.iterations, o.unsaved_seconds);
}
template <class Archive> void fields(Archive& archive, SimulationResult& a) { archive(a.report, a.in_effect, a.state); }
template <class Archive> void fields(Archive& archive, Host& h) { archive(h.name, h.cores, h.speed, h.unusable); }

} // namespace parareal::exchange
