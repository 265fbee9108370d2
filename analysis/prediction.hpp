// The cost model, fed from a platform.
#pragma once

#include "jobs/results/record.hpp"
#include "model/chain.hpp"
#include "simulator/placement.hpp"

namespace parareal {

/// The job's ranks on the platform, with states of `bytes` bytes. It uses the job's costs and slow ranks.
[[nodiscard]] model::Chain chain_on(const Platform& platform, const Placement& placement, const Plan& plan,
                                    std::size_t bytes);

/// The model's time for the run of a record, from its costs, message size and iteration count.
[[nodiscard]] double model_seconds(const Record& record, const Platform& platform, const Placement& placement);

struct PredictionInput {
  model::Chain chain;
  bool knows_network = false;
  std::size_t iterations = 1;
  std::optional<std::size_t> async_iterations{};
  std::optional<double> overhead{};
  std::optional<double> measured_seconds{};
  double basis_seconds = 0;
};

/// Modelled seconds, and the paper's limits. docs/model.md gives the formulas.
struct Prediction {
  double sequential = 0;
  double ideal = 0;
  double sync = 0;
  double pipelined = 0; ///< and `eager`
  double async = 0;
  std::size_t async_iterations = 0;
  double overhead = 0;
  double message_seconds = 0;
  double async_gain_bound = 0;
  double sync_speedup_limit = 0;
  double async_speedup_limit = 0;
  double async_gain_limit = 0;
  std::optional<double> implied_overhead{};
  std::optional<std::string> command{};
  std::vector<std::string> warnings{};
  std::optional<double> basis_seconds{};   ///< a part of each parallel time
  std::optional<std::size_t> iterations{}; ///< unless they were given
  std::optional<std::string> auto_reason{};
  double multilevel = 0;
};
void describe(const JsonNode& json, Prediction& prediction);

[[nodiscard]] Prediction predict(const PredictionInput& question);

} // namespace parareal
