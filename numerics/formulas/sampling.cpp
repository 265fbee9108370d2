#include "numerics/formulas/sampling.hpp"

#include "runtime/support/median.hpp"

#include <cmath>
#include <fmt/format.h>

namespace parareal {

std::vector<std::string> sampling_warnings(const Formula& formula, EvaluationPoint site,
                                           std::span<const double> times) {
  constexpr int parts = 7;
  if (!formula.in_time() || times.size() <= 10 || times.size() > most_surveyed_steps) {
    return {};
  }
  const auto value_at = [&](double time) { return formula.unchecked({site.at, time, site.u}); };
  std::vector<double> seen(times.size());
  std::ranges::transform(times, seen.begin(), value_at);
  if (!std::ranges::all_of(seen, [](double value) { return std::isfinite(value); })) {
    return {};
  }
  const double usual = median(seen);
  const std::vector<double> landmarks = formula.landmarks();
  auto landmark = std::ranges::upper_bound(landmarks, times[0]);
  // This sums the integral of |f − usual|. It starts slightly above zero to leave room for rounding.
  double variation = 1e-9 * std::abs(usual) * (times.back() - times[0]);
  double missed = 0;
  std::pair worst(0.0, times[0]);
  for (std::size_t step = 1; step < times.size(); ++step) {
    double from = times[step - 1];
    for (int part = 1; part <= parts;) {
      const double next = std::lerp(times[step - 1], times[step], static_cast<double>(part) / parts);
      const double to = landmark != landmarks.end() && *landmark < next ? *landmark++ : (++part, next);
      const double value = value_at((from + to) / 2);
      variation += (to - from) * std::abs(value - usual);
      missed += (to - from) * (value - seen[step]);
      from = to;
    }
    worst = std::abs(missed) > worst.first ? std::pair(std::abs(missed), times[step]) : worst;
  }
  if (!(worst.first > 0.4 * variation)) {
    return {};
  }
  return {fmt::format("{} changes too quickly for fine steps of {:.4g}, which see it only at their ends, and have "
                      "missed most by t = {:.6g}; "
                      "use more --fine-steps or --slices",
                      formula.name(), times[1] - times[0], worst.second)};
}

} // namespace parareal
