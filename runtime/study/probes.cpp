#include "runtime/study/probes.hpp"

#include <algorithm>
#include <cmath>

namespace parareal::study {
namespace {

/// A response counts as at most this large. Anything above it converges no sooner than the slices become exact.
constexpr double largest_feed = 2;
/// The coarse solver counts as keeping at least this share of a disturbance on each slice.
constexpr double least_gain = 0.05;

// These were fitted to the twelve tuned problems of benchmarks/black_boxes.hpp.

/// The slices' responses partly cancel, and add up to this share of their sum.
constexpr double coherence = 0.8;
/// The responses go on growing with the iterations at this multiple of the power that the first ones have shown.
constexpr double later_power = 1.5;
/// Secant acceleration multiplies the responses by this, if they are all alike. It gains less, the more they grow.
constexpr double secant_gain = 0.3;

/// A disturbance is carried over several slices, so that one which only turns does not seem to shrink or to grow.
/// Returns their number, which is lower if the coarse solver is costly.
std::size_t carried_slices(const Crew& crew, const Sketch& sketch) {
  return static_cast<std::size_t>(std::clamp(0.15 / crew.work_of(sketch.rung), 1.0, 4.0));
}

/// Returns the mean factor by which the coarse solver changes a disturbance on each of the next slices. `result` is its
/// result on `slice`, for an input that was disturbed by `size`.
double gain_along(Crew& crew, const Sketch& sketch, std::size_t slice, Vector result, double size) {
  std::size_t end = slice + 1;
  for (const std::size_t last = std::min(slice + carried_slices(crew, sketch), sketch.slices()); end < last; ++end) {
    Call call = crew.call(end, sketch.rung, result);
    if (call.failed()) {
      break;
    }
    result = std::move(call.state);
  }
  return std::pow(crew.distance(result, sketch.states[end]) / size, 1 / static_cast<double>(end - slice));
}

/// Disturbs each probe's input along its element of `directions`, and replaces that by how its defect has responded.
/// Returns the mean feed and the mean damping.
std::pair<double, double> respond_once(Crew& crew, const Sketch& sketch, const std::vector<Probe>& probes,
                                       const std::vector<Vector>& defects, std::vector<Vector>& directions) {
  double feed = 0;
  double damping = 0;
  std::vector<BlendedSolve> solves;
  for (std::size_t i = 0; i < probes.size(); ++i) {
    const BlendedSolve& first = probes[i].solve;
    solves.push_back({first.slice, first.blend, disturbed(crew, sketch.states[first.slice], directions[i])});
  }
  const std::vector<BlendedSolve> inputs = solves;
  solve_all(crew, solves);
  for (std::size_t i = 0; i < probes.size(); ++i) {
    const std::size_t slice = solves[i].slice;
    const double size = crew.distance(inputs[i].state, sketch.states[slice]);
    const Call coarse = crew.call(slice, sketch.rung, inputs[i].state);
    if (solves[i].failed || coarse.failed()) { // A solver that fails so near the sketch would spoil a run too.
      feed += probes[i].weight * largest_feed;
    } else if (size > 0) {
      Vector expected = coarse.state; // It becomes the blend's result if the defect had not changed.
      std::ranges::transform(expected, defects[i], expected.begin(), std::plus{});
      directions[i] = difference(solves[i].state, expected);
      feed += probes[i].weight * std::min(crew.distance(solves[i].state, expected) / size, largest_feed);
      damping -= probes[i].weight * std::log(std::max(gain_along(crew, sketch, slice, coarse.state, size), least_gain));
    }
  }
  return {feed, damping};
}

/// Returns the feed and the damping of the `level`-th response, from 1. Later ones than were measured have ever finer
/// parts, which respond more and are damped more, at about the same ratio. That ends when a state has no further parts.
std::pair<double, double> response_at(const Responses& responses, double power, std::size_t level) {
  const std::size_t depth = responses.feeds.size();
  const double feed = responses.feeds[std::min(level, depth) - 1];
  const double damping = responses.dampings[std::min(level, depth) - 1];
  const double factor =
      std::pow(std::max(std::min(static_cast<double>(level), responses.unknowns) / static_cast<double>(depth), 1.0),
               later_power * power);
  const double more = damping > 0 ? std::expm1(-damping * factor) / std::expm1(-damping) : factor;
  return {std::min(feed * more, largest_feed), damping * factor};
}

} // namespace

void solve_all(Crew& crew, std::span<BlendedSolve> solves) {
  std::vector<Call> calls;
  for (const BlendedSolve& solve : solves) {
    for (const std::size_t rung : solve.blend.rungs) {
      calls.push_back({solve.slice, rung, solve.state});
    }
  }
  crew.run(calls);
  auto call = calls.begin();
  for (BlendedSolve& solve : solves) {
    const Vector& base = call->state;
    solve.state = base;
    for (const double weight : solve.blend.weights) {
      add_weighted(weight, call->state, base, solve.state);
      solve.cost += call->cost;
      solve.failed = solve.failed || call->failed();
      ++call;
    }
  }
}

double work_of(const Crew& crew, const Blend& blend) {
  double work = 0;
  std::ranges::for_each(blend.rungs, [&](std::size_t rung) { work += crew.work_of(rung); });
  return work;
}

double work_of_responses(const Crew& crew, const Sketch& sketch, const Blend& blend, std::size_t depth) {
  return static_cast<double>(depth) *
         (work_of(crew, blend) + static_cast<double>(carried_slices(crew, sketch)) * crew.work_of(sketch.rung));
}

Responses respond(Crew& crew, const Sketch& sketch, const std::vector<Probe>& probes, std::size_t depth) {
  Responses responses;
  responses.unknowns = static_cast<double>(sketch.states[0].size());
  add_up(crew.comms().space, {&responses.unknowns, 1});
  std::vector<Vector> defects;
  for (const Probe& probe : probes) {
    const Vector& coarse = sketch.states[probe.solve.slice + 1];
    defects.push_back(difference(probe.solve.state, coarse));
    responses.defect += probe.weight * crew.distance(probe.solve.state, coarse);
  }
  std::vector<Vector> directions = defects;
  for (std::size_t level = 0; level < depth; ++level) {
    try {
      const auto [feed, damping] = respond_once(crew, sketch, probes, defects, directions);
      responses.feeds.push_back(feed);
      responses.dampings.push_back(std::max(damping, 0.0));
      responses.growth_per_slice -= damping / static_cast<double>(depth);
    } catch (const OutOfBudget&) {
      if (level == 0) {
        throw;
      }
      break;
    }
  }
  return responses;
}

void extrapolate(const Responses& responses, double growth, bool accelerated, std::size_t window,
                 Convergence& convergence) {
  const Vector& feeds = responses.feeds;
  const double power =
      feeds.size() < 2 ? 0.5
      : !(feeds[0] > 0 && feeds.back() > 0)
          ? 0
          : std::clamp(std::log(feeds.back() / feeds[0]) / std::log(static_cast<double>(feeds.size())), 0.0, 1.0);
  // Where errors grow strongly, they do so in a direction that nothing damps.
  const auto gain_for = [&](double damping) { return growth < strong_growth ? std::exp(-damping) : 1; };
  Vector sizes(window + 1, responses.defect);
  sizes[0] = responses.first_defect;
  sizes = next_sizes(sizes, gain_for(responses.dampings[0]), std::exp(std::min(growth, 200.0)));
  Vector& updates = convergence.updates = {std::ranges::max(sizes)};
  while (updates.back() >= convergence.tolerance && updates.size() < window) {
    const auto [feed, damping] = response_at(responses, power, updates.size());
    const double learnt = accelerated && updates.size() > 1 ? std::min(secant_gain + power, 1.0) : 1;
    sizes = next_sizes(sizes, gain_for(damping), coherence * learnt * feed);
    updates.push_back(std::ranges::max(sizes));
  }
  convergence.gain = gain_for(responses.dampings.back());
  const double mean = updates.size() < 2 || updates[0] == 0
                          ? 0
                          : std::pow(updates.back() / updates[0], 1 / static_cast<double>(updates.size() - 1));
  convergence.contraction = std::min(mean, 0.9);
}

} // namespace parareal::study
