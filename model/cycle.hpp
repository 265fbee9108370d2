// Predicts the run time of the `multilevel` schedule, by playing its V-cycles through with a clock for each rank in
// place of the states.
#pragma once

#include "model/chain.hpp"

namespace parareal::model {

/// Predicts the seconds that the `multilevel` schedule takes on the chain's ranks, for its first guess and the given
/// number of iterations.
[[nodiscard]] double multilevel_seconds(const Chain& chain, std::size_t iterations);

} // namespace parareal::model
