#include "numerics/reduction/history.hpp"

#include <algorithm>
#include <cmath>

namespace parareal {
namespace {

Extent extent_of(Problem& problem, const std::vector<Vector>& ends) {
  Extent extent{.least = HUGE_VAL, .most = -HUGE_VAL};
  for (const Vector& end : ends) {
    const auto [least, most] = problem.value_range(end);
    extent = {std::max(extent.size, problem.magnitude(end)), std::max(extent.change, problem.distance(end, ends[0])),
              std::min(extent.least, least), std::max(extent.most, most)};
  }
  return extent;
}

} // namespace

History update_history(Problem& problem, const Vector& initial, std::span<const double> times,
                       const ToleranceRule& rule, const std::function<void(const Vector&)>& on_largest) {
  const std::size_t slices = times.size() - 1;
  std::vector<Vector> ends(slices + 1, initial);
  for (std::size_t i = 0; i < slices; ++i) {
    problem.coarse(ends[i + 1] = ends[i], slice_of(times, i));
  }
  std::vector<Vector> coarse(ends.begin() + 1, ends.end());
  History history;
  Vector& updates = history.updates;
  for (std::size_t k = 0; k < slices && (k == 0 || updates.back() >= history.tolerance); ++k) {
    Vector old_input = ends[k];
    Vector largest;
    updates.push_back(0);
    for (std::size_t i = k; i < slices; ++i) {
      Vector fine = std::exchange(old_input, ends[i + 1]);
      problem.fine_alone(fine, slice_of(times, i));
      const Vector old_coarse = std::exchange(coarse[i], ends[i]);
      problem.coarse(coarse[i], slice_of(times, i));
      problem.correct(ends[i + 1], fine, coarse[i], old_coarse);
      if (const double update = problem.distance(ends[i + 1], old_input); update >= updates.back()) {
        updates.back() = update;
        largest = old_input;
        std::ranges::transform(ends[i + 1], largest, largest.begin(), std::minus{});
      }
      if (on_largest && !largest.empty() && (i == k || i + 1 == slices)) {
        on_largest(largest);
      }
    }
    history.extent = extent_of(problem, ends);
    history.tolerance = rule.at(history.extent.size, history.extent.change);
  }
  const auto is_finite = [](const Vector& state) { return all_finite(state); };
  return std::ranges::all_of(ends, is_finite) ? history : History{};
}

} // namespace parareal
