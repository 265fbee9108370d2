// The time of `multilevel`: its V-cycle, played through with a clock for each rank in place of states.
#pragma once

#include "model/chain.hpp"

namespace parareal::model {

[[nodiscard]] double multilevel_seconds(const Chain& chain, std::size_t iterations);

} // namespace parareal::model
