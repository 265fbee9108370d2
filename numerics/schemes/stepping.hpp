#pragma once

#include "numerics/schemes/scheme.hpp"
#include "parareal/problem.hpp"

namespace parareal {

/// How a propagator crosses one slice: in a whole number of equal steps, so that rounding adds or drops none.
struct Stepping {
  Scheme scheme = Scheme::backward_euler;
  std::size_t steps = 1;

  [[nodiscard]] double step(double slice_length) const { return slice_length / static_cast<double>(steps); }
  /// After this many steps. Whole numbers come out exactly, so a load that jumps on the hour does so with any slices.
  [[nodiscard]] double time_in(const Slice& slice, double taken) const;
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
