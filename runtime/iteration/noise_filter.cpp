#include "runtime/iteration/noise_filter.hpp"

#include "runtime/iteration/rungs.hpp"

#include <algorithm>
#include <cmath>

namespace parareal {
namespace {

/// A change is magnified to this many of the rung's tolerances. More would hide the jumps better, but would leave the
/// range in which the equations are nearly linear.
constexpr double tolerances_of_reach = 50;
/// However loose the rung is, a change is magnified to at most this share of the state's size.
constexpr double most_reach = 0.02;

} // namespace

void NoiseFilter::advance(Vector& state, std::size_t slice, std::size_t rung,
                          const std::function<void(Vector&)>& solve) {
  auto& [anchor, anchor_result, input, output, reach] = memories_[{slice, rung}];
  if (reach == 0 || !(distance_(state, anchor) < reach)) {
    anchor = input = state;
    reach = std::min(tolerances_of_reach * tolerance_of_rung(rung), most_reach) * magnitude_(state);
    solve(state);
    anchor_result = output = state;
    return;
  }
  if (const double factor = reach / distance_(state, input); std::isfinite(factor)) {
    // A state with no negative number may hold concentrations, which a solver could refuse below zero.
    const bool keeps_sign = std::ranges::none_of(anchor, [](double value) { return value < 0; });
    for (std::size_t i = 0; i < state.size(); ++i) {
      const double given = state[i];
      state[i] = anchor[i] + factor * (given - std::exchange(input[i], given));
      state[i] = keeps_sign ? std::max(state[i], std::min(given, anchor[i] / 2)) : state[i];
    }
    solve(state);
    add_weighted(1 / factor, state, anchor_result, output);
  }
  state = output;
}

} // namespace parareal
