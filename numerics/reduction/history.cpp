#include "numerics/reduction/history.hpp"

#include "runtime/support/secant.hpp"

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

/// The kernel's acceleration, for a plain loop.
class Acceleration {
public:
  Acceleration(Problem& problem, std::size_t slices) : space_{problem}, slices_(slices) {}

  /// Learns from the slice's solve, and adds to G of its new input what the pairs foresee.
  void foresee(std::size_t slice, const Secant::Solve& solve, const Vector& input, double tolerance, Vector& coarse) {
    auto& [secant, last_input, last_coarse, last_fine] = slices_[slice];
    if (!last_input.empty() && space_.problem.distance(solve.input, last_input) >= tolerance) {
      secant.learn(space_, solve, {last_input, last_coarse, last_fine});
    }
    std::tie(last_input, last_coarse, last_fine) = std::tie(solve.input, solve.coarse, solve.fine);
    if (!secant.empty() && space_.problem.distance(input, solve.input) >= tolerance) {
      secant.extrapolate(space_, input, solve.input, coarse);
    }
  }

private:
  Secant::Space space_;
  std::vector<std::tuple<Secant, Vector, Vector, Vector>> slices_;
};

} // namespace

History update_history(Problem& problem, const Vector& initial, std::span<const double> times,
                       const ToleranceRule& rule, bool accelerated,
                       const std::function<void(const Vector&)>& on_largest) {
  const std::size_t slices = times.size() - 1;
  std::vector<Vector> ends(slices + 1, initial);
  for (std::size_t i = 0; i < slices; ++i) {
    problem.coarse(ends[i + 1] = ends[i], slice_of(times, i));
  }
  std::vector<Vector> coarse(ends.begin() + 1, ends.end());
  Acceleration acceleration(problem, accelerated ? slices : 0);
  History history;
  Vector& updates = history.updates;
  for (std::size_t k = 0; k < slices && (k == 0 || updates.back() >= history.tolerance); ++k) {
    Vector old_input = ends[k];
    Vector largest;
    updates.push_back(0);
    for (std::size_t i = k; i < slices; ++i) {
      const Vector solved = std::exchange(old_input, ends[i + 1]);
      Vector fine = solved;
      problem.fine_alone(fine, slice_of(times, i));
      const Vector old_coarse = std::exchange(coarse[i], ends[i]);
      problem.coarse(coarse[i], slice_of(times, i));
      Vector foreseen = coarse[i];
      if (accelerated) {
        acceleration.foresee(i, {solved, old_coarse, fine}, ends[i], history.tolerance, foreseen);
      }
      problem.correct(ends[i + 1], fine, foreseen, old_coarse);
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
