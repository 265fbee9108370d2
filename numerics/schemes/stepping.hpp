#pragma once

#include "numerics/schemes/scheme.hpp"
#include "parareal/problem.hpp"

namespace parareal {

/// How a propagator crosses one slice: in a whole number of equal steps, so that rounding adds or drops none.
struct Stepping {
  Scheme scheme = Scheme::backward_euler;
  std::size_t steps = 1;

  [[nodiscard]] double step(double slice_length) const { return slice_length / static_cast<double>(steps); }
  /// After this many steps. It is exact at the slice's ends.
  [[nodiscard]] double time_in(const Slice& slice, double taken) const {
    const auto all = static_cast<double>(steps);
    return taken == all ? slice.end : slice.start + (slice.end - slice.start) * taken / all;
  }
  /// What it does over one slice to the mode u' = −rate × u + load.
  [[nodiscard]] Affine across(double slice_length, double rate, double load) const;
};

/// Both propagators of a problem whose slices are equally long.
struct Discretisation {
  Stepping fine;
  Stepping coarse;
  double slice_length = 0;
};

} // namespace parareal
