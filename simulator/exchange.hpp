// What the command and the SimGrid processes that it starts tell each other. Most of it passes through files in a
// scratch directory.
#pragma once

#include "parareal/problem.hpp"
#include "runtime/support/errand.hpp"
#include "simulator/message_curve.hpp"

namespace parareal::exchange {

/// The environment variable that gives the simulated ranks the path of the scratch directory.
inline constexpr const char* directory_variable = "PARAREAL_SIMULATION";
/// The file in which the command gives the ranks the `version` and their Instructions.
inline constexpr const char* instructions_file = "request";
/// The file in which the ranks leave the RunAnswer of their last successful solve.
inline constexpr const char* answer_file = "answer";
/// The file that tells why the last solve failed: whether the input was bad, and the message.
inline constexpr const char* failure_file = "failure";
/// The file in which the ranks leave an Outage, if a host was lost and the run may restart.
inline constexpr const char* outage_file = "outage";
/// The file in which the command gives the Plan to the ranks of a built-in problem.
inline constexpr const char* plan_file = "plan";
/// The file with the modes on which the ranks of a built-in problem compute, under reduced numerics.
inline constexpr const char* modes_file = "modes";
/// The file in which the command gives the ranks of a replay their StandInRecipe.
inline constexpr const char* stand_in_file = "stand-in";
/// The file in which the ranks of a built-in problem leave the initial state and every slice end, as raw doubles. Each
/// is followed by the number of its slice's samples, and by those.
inline constexpr const char* states_file = "states";

/// The version of these files. Raise it whenever Instructions or RunAnswer changes, since a user's program may
/// have been built with an older library than the command's.
inline constexpr int version = 9;

/// What the command tells the simulated ranks before each start of SimGrid.
struct Instructions {
  OptionValues options{};           ///< Library options that replace the simulated program's own.
  double flops_per_second = 0;      ///< The speed of a host on which a solve takes exactly its cost in seconds.
  std::vector<std::string> hosts{}; ///< The host of each rank, counting all ranks in time and in space.
  /// The directory for checkpoints, if the run may survive the loss of a host. Otherwise it is empty.
  std::string checkpoint{};
  double checkpoint_interval = -1; ///< The least seconds between saves. If it is negative, the library chooses.
  double checkpoint_cost = 0;      ///< The simulated seconds to save one slice.
  /// After a loss, the simulated time until which the ranks wait before they resume. At first it is 0.
  double start = 0;
  /// The number of consecutive entries of `hosts` that share one state. Only one rank is simulated for each such group,
  /// on its first host.
  std::size_t space_ranks = 1;
  MessageCurves curves{}; ///< The platform's measured times of messages.
  /// For each simulated rank, the factor by which the other busy cores of its host slow its work.
  std::vector<double> contention{};

  /// The host of each rank that is really simulated, which is the first host of each group of space ranks.
  [[nodiscard]] std::vector<std::string> first_hosts() const {
    std::vector<std::string> firsts;
    for (std::size_t rank = 0; rank < hosts.size(); rank += space_ranks) {
      firsts.push_back(hosts[rank]);
    }
    return firsts;
  }
};

/// Reports that the platform turned off a host under a run with --restarts, which ended the SimGrid process.
struct Outage {
  std::string host;
  double at = 0;              ///< The simulated time, in seconds.
  std::size_t iterations = 0; ///< The iterations that the last rank had finished.
  double unsaved_seconds = 0; ///< The simulated seconds since the median rank's last save.
};

/// One host of a platform, as SimGrid has loaded it.
struct Host {
  std::string name;
  std::size_t cores = 0;
  double speed = 0;       ///< In flops per second.
  std::string unusable{}; ///< Why no rank can run on it, as in "is turned off". It is empty for a usable host.
};

/// SMPI adds this many bytes to each message.
inline constexpr double envelope_bytes = 16;

/// The way that a message takes from one host to another.
struct Route {
  double latency = 0;   ///< The seconds for all of its links together.
  double bandwidth = 0; ///< The bytes per second of its slowest link, or 0 if there is no route.
  /// Whether a route from a host to itself uses the links that lead to other hosts, for lack of a loopback.
  bool over_network = false;
  MessageCurve curve{}; ///< The platform's measured times for such a route.

  /// The seconds for a message of this size on an idle network, under the neutral network model and the curve.
  [[nodiscard]] double seconds_for(double bytes) const {
    return std::max(latency + curve.extra_seconds(bytes), 0.0) + (bytes + envelope_bytes) / bandwidth;
  }
};

// Each `fields` function lists a type's fields for `encode` and `decode`.
template <class Archive> void fields(Archive& archive, Instructions& r) {
  archive(r.options, r.flops_per_second, r.hosts, r.checkpoint, r.checkpoint_interval, r.checkpoint_cost, r.start,
          r.space_ranks, r.curves, r.contention);
}
template <class Archive> void fields(Archive& archive, Outage& o) {
  archive(o.host, o.at, o.iterations, o.unsaved_seconds);
}
template <class Archive> void fields(Archive& archive, Route& r) { archive(r.latency, r.bandwidth, r.over_network); }
template <class Archive> void fields(Archive& archive, Host& h) { archive(h.name, h.cores, h.speed, h.unusable); }

} // namespace parareal::exchange
