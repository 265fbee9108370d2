#include "runtime/study/sketch.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace parareal::study {

Vector difference(const Vector& a, const Vector& b) {
  Vector result(a.size());
  std::ranges::transform(a, b, result.begin(), std::minus{});
  return result;
}

Failure extend(Sketch& sketch, Crew& crew, std::size_t slices, double reserve) {
  while (sketch.slices() < slices && crew.left() - crew.work_of(sketch.rung) >= reserve) {
    Call call = crew.call(sketch.slices(), sketch.rung, sketch.states.back());
    if (call.failed()) {
      return call.failure;
    }
    sketch.states.push_back(std::move(call.state));
    sketch.costs.push_back(call.cost);
  }
  return {};
}

std::vector<Sample> choose_samples(const Sketch& sketch, Crew& crew, std::size_t count) {
  const std::span<const double> times = crew.times();
  const std::vector<Vector>& states = sketch.states;
  Vector bends; // Element i is how far the slice i + 1 ends from where the slice before it was heading.
  for (std::size_t i = 1; i < sketch.slices(); ++i) {
    Vector straight = states[i];
    add_weighted((times[i + 1] - times[i]) / (times[i] - times[i - 1]), states[i], states[i - 1], straight);
    bends.push_back(all_finite(straight) || crew.comms().space != MPI_COMM_NULL ? crew.distance(straight, states[i + 1])
                                                                                : 0);
  }
  const double all_bends = std::reduce(bends.begin(), bends.end());
  const double even = 1 / static_cast<double>(bends.size());
  std::vector<Sample> samples;
  double below = 0; // The chance of choosing any earlier slice.
  double weights = 0;
  for (std::size_t i = 0; i < bends.size(); ++i) {
    const double chance = std::isnormal(all_bends) && count < bends.size() ? (even + bends[i] / all_bends) / 2 : even;
    const auto picks_below = [&] {
      return std::floor(below * static_cast<double>(std::min(count, bends.size())) + 0.5);
    };
    const double before = picks_below();
    below += chance;
    if (const double picks = picks_below() - before; picks > 0) {
      weights += samples.emplace_back(Sample{i + 1, picks / chance}).weight;
    }
  }
  std::ranges::for_each(samples, [&](Sample& sample) { sample.weight /= weights; });
  return samples;
}

Vector disturbed(Crew& crew, const Vector& state, const Vector& direction) {
  // These are shares of the state's size. An adaptive solver's results jump by its tolerance, so it needs more.
  const bool is_adaptive = crew.problem().stepping().is_adaptive();
  const double least = is_adaptive ? 3e-3 : 1e-5;
  const double most = is_adaptive ? 3e-3 : 1e-3;
  Vector result = state;
  std::ranges::transform(state, direction, result.begin(), std::plus{});
  const double size = crew.magnitude(state);
  // A direction that is lost in the state's rounding error is measured on its own.
  const double length =
      std::max(crew.distance(result, state), crew.components() != nullptr ? 0 : crew.magnitude(direction));
  const double factor = length > 0 && size > 0 ? std::clamp(length, least * size, most * size) / length : 1;
  for (std::size_t i = 0; i < state.size(); ++i) {
    result[i] =
        state[i] >= 0 ? std::max(state[i] + factor * direction[i], state[i] / 2) : state[i] + factor * direction[i];
  }
  return result;
}

double growth_of(const Sketch& sketch, Crew& crew, double work) {
  const double reserve = crew.left() - work;
  Vector direction;
  double growth = 0; // It counts from where the disturbance was smallest.
  std::size_t slice = 1;
  for (; slice < sketch.slices() && crew.left() - crew.work_of(sketch.rung) >= reserve; ++slice) {
    const Vector& base = sketch.states[slice];
    if (direction.empty()) { // An uneven direction has some part in every mode.
      direction = difference(base, sketch.states[slice - 1]);
      for (std::size_t i = 0; i < direction.size(); ++i) {
        direction[i] *= std::cos(static_cast<double>(i) * 2.4);
      }
    }
    const Vector input = disturbed(crew, base, direction);
    const double before = crew.distance(input, base);
    const Call call = crew.call(slice, sketch.rung, input);
    const double after = call.failed() ? 0 : crew.distance(call.state, sketch.states[slice + 1]);
    const bool has_survived = before > 0 && after > 0;
    direction = has_survived ? difference(call.state, sketch.states[slice + 1]) : Vector{};
    growth = has_survived ? std::max(growth + std::log(after / before), 0.0) : 0;
  }
  // A part of the run speaks for the rest, but a short one only for a few times its own length.
  const double rest = static_cast<double>(crew.times().size() - 1) / static_cast<double>(slice);
  return growth * std::min(rest, 4.0);
}

} // namespace parareal::study
