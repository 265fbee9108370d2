// What a calibration measures on real ranks.
#pragma once

#include "jobs/request/request.hpp"
#include "system/machine.hpp"

#include <optional>
#include <vector>

namespace parareal {

/// Seconds per slice.
struct MeasuredCost {
  double fine = 0;
  double coarse = 0;
  std::vector<double> batch{};
  double fine_noise = 0; ///< σ of a log-normal factor
  double coarse_noise = 0;
  bool imposed = false;                  ///< then only `fine` and `coarse` are known
  std::optional<double> basis{};         ///< if G is reduced: the seconds to build it
  std::optional<double> coarse_solves{}; ///< of any other G that --auto chose
  int space_ranks = 1;
  Solver solver = Solver::automatic; ///< if it is not known
  std::vector<double> profile{};     ///< as in Costs, if F's cost changes along the run. Then `fine` is the mean
};

struct MessageTime {
  std::size_t bytes = 0;
  double seconds = 0; ///< one way
};

struct Measurements {
  int ranks = 1;
  std::size_t nodes = 1;
  std::size_t ranks_per_node = 1;
  std::size_t unknowns = 0;
  std::size_t state_bytes = 0;
  MeasuredCost cost;
  std::vector<MessageTime> within_node;
  std::vector<MessageTime> between_nodes;
  Machine host;
  std::optional<std::string> fingerprint;  ///< of the problem; see `cost_fingerprint`
  std::vector<MeasuredCost> space_costs{}; ///< if several space ranks were measured: `cost`, and then the others
};

void describe(const JsonNode& json, MeasuredCost& cost);
void describe(const JsonNode& json, MessageTime& time);
void describe(const JsonNode& json, Measurements& measurements);

} // namespace parareal
