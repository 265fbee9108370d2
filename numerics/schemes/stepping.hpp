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
  /// What it leaves of a mode that would decay by exp(−z) over the slice.
  [[nodiscard]] std::complex<double> factor(std::complex<double> z) const;
  [[nodiscard]] double solves() const { return static_cast<double>(steps * scheme.solves()); }
};

/// docs/convergence.md describes them.
enum class CoarseKind {
  stepped, ///< by a scheme, as F is
  fitted,  ///< a weighted sum of backward Euler steps
  reduced, ///< F's own steps, on a few modes
  none,    ///< for sequential stepping
};

/// Both propagators of a problem whose slices are equally long.
struct Discretisation {
  Stepping fine;
  Stepping coarse;
  double slice_length = 0;
  CoarseKind kind = CoarseKind::stepped;

  [[nodiscard]] bool takes_coarse_steps() const { return kind == CoarseKind::stepped || kind == CoarseKind::fitted; }
};

} // namespace parareal
