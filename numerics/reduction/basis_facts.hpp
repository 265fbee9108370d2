// A summary of the basis of a reduced coarse solver, for code that needs none of its linear algebra.
#pragma once

#include <cstddef>

namespace parareal {

/// The largest number of modes to which the basis of a reduced coarse solver may grow.
inline constexpr std::size_t most_coarse_modes = 360;

/// The size, quality and cost of the basis that was built for a reduced coarse solver.
struct BasisFacts {
  std::size_t modes = 0; ///< The number of vectors in the basis; 0 if none was built.
  /// Whether the basis is large enough: its solution agrees with a smaller basis's within the tolerance, or there is no
  /// vector left to add.
  bool settled = false;
  double seconds = 0; ///< The wall-clock time that growing the basis took, not counting the factorizations.
};

} // namespace parareal
