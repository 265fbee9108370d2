// The costs and the message times that a calibration measures on real ranks.
#pragma once

#include "jobs/request/request.hpp"
#include "system/machine.hpp"

#include <optional>
#include <vector>

namespace parareal {

/// What the fine and the coarse solver cost on real ranks, for one number of space ranks.
struct MeasuredCost {
  double fine = 0;             ///< The seconds of one fine solve of one slice. With a `profile`, it is the mean.
  double coarse = 0;           ///< The seconds of one coarse solve of one slice.
  std::vector<double> batch{}; ///< Element m − 1 is the seconds for the fine solves of m slices together.
  double fine_noise = 0;       ///< How much a fine solve's time varies, as the σ of a log-normal factor.
  double coarse_noise = 0;     ///< How much a coarse solve's time varies, as the σ of a log-normal factor.
  /// Whether the user gave the costs. Then `fine` and `coarse` are the only costs that are known.
  bool imposed = false;
  std::optional<double> basis{}; ///< The seconds to build the basis, if the coarse solver is a reduced one.
  /// The coarse solver's sparse solves in each slice, if --auto chose it and it is not a reduced one.
  std::optional<double> coarse_solves{};
  int space_ranks = 1;               ///< The number of ranks that shared each state while it was timed.
  Solver solver = Solver::automatic; ///< How sparse systems were solved, or `automatic` if it is not known.
  /// A factor on `fine` for each slice, as in `Costs::profile`. It is empty unless the cost changes along the run.
  std::vector<double> profile{};
  std::map<std::size_t, double> rungs{}; ///< The seconds of each rung, by its steps, if the run had a ladder.
  /// How much the typical time of a fine solve changed while it was measured, as the σ of a log-normal factor.
  std::optional<double> drift{};
  /// For a number of busy cores of a node, how many times longer a fine solve took than on one. The other costs are for
  /// the highest number. It is empty if that was not measured.
  std::map<int, double> contention{};
};

/// How long a message of one size takes between two ranks.
struct MessageTime {
  std::size_t bytes = 0;
  double seconds = 0; ///< The time for one way, and not for the round trip.
};

/// All that `parareal calibrate` measures for one problem on one machine or cluster.
struct Measurements {
  int ranks = 1;                  ///< The number of ranks that took part.
  std::size_t nodes = 1;          ///< The number of hosts that the ranks were on.
  std::size_t ranks_per_node = 1; ///< The number of ranks on rank 0's host.
  std::size_t unknowns = 0;
  std::size_t state_bytes = 0; ///< The bytes of one state, or the --payload if that is larger.
  MeasuredCost cost{};
  /// The times of messages of several sizes from rank 0 to another rank on its host, if there is one.
  std::vector<MessageTime> within_node{};
  /// The times of messages of several sizes from rank 0 to a rank on another host, if there is one.
  std::vector<MessageTime> between_nodes{};
  Machine host{}; ///< Rank 0's machine.
  /// Identifies the problem that was timed. It comes from `Equations::cost_fingerprint`.
  std::optional<std::string> fingerprint{};
  /// If several numbers of space ranks were measured, the costs for each, beginning with a copy of `cost`.
  std::vector<MeasuredCost> space_costs{};
};

void describe(const JsonNode& json, MeasuredCost& cost);
void describe(const JsonNode& json, MessageTime& time);
void describe(const JsonNode& json, Measurements& measurements);

} // namespace parareal
