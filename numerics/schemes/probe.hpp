// Probes: single values of the solution that are recorded at every fine time step.
#pragma once

#include "parareal/problem.hpp"

namespace parareal {

/// A weighted sum of unknowns, as pairs of an unknown's index and its weight.
///
/// The fine solver samples all probes after each of its steps but the last, whose values follow from the slice's end.
/// `FineOutput::samples` holds them step after step, and within a step probe after probe.
using Probe = std::vector<std::pair<std::size_t, double>>;

/// Returns the probe's value, its weighted sum of the unknowns in `state`.
[[nodiscard]] inline double sample_of(const Probe& probe, const Vector& state) {
  double sum = 0;
  for (const auto& [unknown, weight] : probe) {
    sum += weight * state[unknown];
  }
  return sum;
}

} // namespace parareal
