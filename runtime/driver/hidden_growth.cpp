#include "runtime/driver/hidden_growth.hpp"

#include <algorithm>
#include <cmath>

namespace parareal {

SmallPart small_part_of(const SliceState& state, const FineSolve& solved, const Vector& output) {
  constexpr double unconverged_share = 0.01;
  constexpr double most_tolerances = 100;
  const auto differ = [](double a, double b) { return std::abs(a - b) > unconverged_share * std::abs(b); };
  const double limit = most_tolerances * state.tolerance;
  using Squares = std::array<double, 4>;
  Squares unconverged{};
  Squares converged{};
  double somewhat_larger = 0;
  for (std::size_t j = 0; j < output.size(); ++j) {
    const std::array values{solved.input[j], solved.fine[j], state.input[j], output[j]};
    if (const double size = std::abs(solved.fine[j]); size >= limit) {
      somewhat_larger += size < most_tolerances * limit ? 1 : 0;
    } else {
      Squares& sums = differ(values[2], values[0]) || differ(values[3], values[1]) ? unconverged : converged;
      std::ranges::transform(sums, values, sums.begin(), [](double sum, double value) { return sum + value * value; });
    }
  }
  // A slice that has converged in all small components still passes on what its input lacks.
  const Squares& sums = unconverged[1] > 0 ? unconverged : converged;
  return {std::sqrt(sums[0]), std::sqrt(sums[1]), std::sqrt(sums[2]), std::sqrt(sums[3]), somewhat_larger};
}

double HiddenGrowth::after(const SmallPart& part) {
  const auto [solved_input, solved_result, input, output, somewhat_larger] = part;
  if (constexpr double most_beside_a_seed = 2; somewhat_larger > most_beside_a_seed) {
    *this = {};
    return 0;
  }
  if (solved_input == 0 || input == 0 || output == 0) {
    return 0;
  }
  // Each measure alone would raise false alarms. A small component may grow under the fine solver, with the iterate
  // following it. A mode that only the coarse solver damps falls behind in the iterate, but does not grow.
  const double gain = solved_result / solved_input;
  shortfall_ = std::clamp(shortfall_ * gain * input / output, 1.0, 1e100);
  grown_ = std::min(gain * std::max(grown_, input), 1e100);
  return std::max(std::min(shortfall_ * output, grown_) - output, 0.0);
}

} // namespace parareal
