// The cost model, fed from a platform.
#pragma once

#include "chain.hpp"
#include "job/json.hpp"
#include "job/spec.hpp"
#include "placement.hpp"

namespace parareal {

/// The job's ranks on the platform, with states of `bytes` bytes. It uses the job's costs and slow ranks.
[[nodiscard]] model::Chain chain_on(const Platform& platform, const Placement& placement, const JobSpec& spec,
                                    std::size_t bytes);

/// The model's time for the run of a record, from its costs, message size and iteration count.
[[nodiscard]] double model_seconds(const Json& record, const Platform& platform, const Placement& placement);

struct Question {
  model::Chain chain;
  bool knows_network = false;
  std::size_t iterations = 1;
  std::optional<std::size_t> async_iterations{};
  std::optional<double> overhead{};
  std::optional<double> measured_seconds{};
};
[[nodiscard]] Json predict(const Question& question);

} // namespace parareal
