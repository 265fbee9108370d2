#include "runtime/study/convergence.hpp"

#include <algorithm>
#include <cmath>

namespace parareal::study {
namespace {

// These were fitted to the twelve tuned problems of benchmarks/black_boxes.hpp.

/// The first fine solves move the solution this many times further than their share of the first update suggests.
constexpr double first_opening = 2;
/// F − H responds to its input this many times more than its share of H − G suggests.
constexpr double upper_response = 4;
/// A round of the fine solver is expected to shrink the next one's effect to this share at least.
constexpr double slowest_upper_contraction = 0.7;
/// A stage's first round shrinks its update this many times less than the later ones.
constexpr double restart_penalty = 2;
/// The fine solver need not run again if its last round has moved the solution by fewer than this many tolerances.
constexpr double reach = 2;

} // namespace

Vector next_sizes(const Vector& before, double gain, double feed) {
  Vector sizes(before.size());
  for (std::size_t i = 1; i < sizes.size(); ++i) {
    sizes[i] = std::min(gain * sizes[i - 1] + feed * before[i - 1], 1e100);
  }
  return sizes;
}

StageUpdates stages_of(const Convergence& convergence, std::size_t window) {
  const Vector& updates = convergence.updates;
  if (!convergence.miss_share) {
    return {updates};
  }
  const auto goes_on = [&](const Vector& stage) {
    return stage.back() >= std::max(convergence.tolerance, convergence.slack * std::ranges::max(stage));
  };
  StageUpdates stages{{updates.at(0)}};
  while (goes_on(stages[0]) && stages[0].size() < updates.size()) {
    stages[0].push_back(updates[stages[0].size()]);
  }
  const double share = *convergence.miss_share;
  double opening = updates[0] * std::min(first_opening * share, 1.0);
  for (bool needs_fine = true; needs_fine;) {
    Vector& stage = stages.emplace_back(Vector{opening});
    // After k rounds of the fine solver, k slices are exact.
    while (goes_on(stage) && stage.size() + stages.size() <= window + 1) {
      stage.push_back(stage.back() * convergence.contraction * (stage.size() == 1 ? restart_penalty : 1));
    }
    needs_fine = opening >= reach * convergence.tolerance && stages.size() <= window;
    opening *= std::min(upper_response * share * convergence.contraction, slowest_upper_contraction);
  }
  return stages;
}

void fill_window(std::span<SliceLog> slices, const StageUpdates& stages, const Convergence& convergence) {
  for (SliceLog& slice : slices) {
    slice.gain = convergence.gain;
    slice.tolerance = convergence.tolerance;
    slice.slack = convergence.slack;
  }
  // Returns how an update lies along the window, as shares of its largest value, given the same of the one before it.
  const auto shape_after = [&](const Vector& before) {
    Vector shape = next_sizes(before, convergence.gain, 1);
    std::ranges::for_each(shape, [most = shape.back()](double& size) { size = most > 0 ? size / most : 0; });
    return shape;
  };
  Vector opening(slices.size() + 1, 1.0);
  for (std::size_t stage = 0; stage < stages.size(); ++stage) {
    Vector shape = stage == 0 ? opening : (opening = shape_after(opening));
    const std::size_t first = std::max<std::size_t>(stage, 1) - 1; // The slices before it have ended.
    for (std::size_t i = first; i < slices.size(); ++i) {
      slices[i].stages.push_back({.fine_solves = stage, .opening = stage == 0 ? 0 : stages[stage][0] * shape[i + 1]});
    }
    for (std::size_t round = stage == 0 ? 0 : 1; round < stages[stage].size(); ++round) {
      shape = shape_after(shape);
      for (std::size_t i = first + round; i < slices.size(); ++i) {
        slices[i].stages.back().updates.push_back(stages[stage][round] * shape[i + 1]);
      }
    }
  }
}

} // namespace parareal::study
