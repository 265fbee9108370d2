#pragma once

#include <cstddef>

namespace parareal {

inline constexpr std::size_t most_coarse_modes = 360;

/// How the basis of a reduced G came out.
struct BasisFacts {
  std::size_t modes = 0;
  bool settled = false; ///< its solution agrees with that of a smaller one, within the tolerance
  double seconds = 0;   ///< real ones, after the factorizations
};

} // namespace parareal
