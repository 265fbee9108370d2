#pragma once

#include <cstddef>
#include <string_view>

namespace parareal {

enum class Scheme { backward_euler, trapezoidal };

[[nodiscard]] constexpr std::string_view name_of(Scheme scheme) {
  return scheme == Scheme::backward_euler ? "backward-euler" : "trapezoidal";
}

/// How a propagator crosses one slice: in a whole number of equal steps, so that rounding adds or drops none.
struct Stepping {
  Scheme scheme = Scheme::backward_euler;
  std::size_t steps = 1;

  /// The weight of the new time level.
  [[nodiscard]] double theta() const { return scheme == Scheme::backward_euler ? 1 : 0.5; }
  [[nodiscard]] double step(double slice_length) const { return slice_length / static_cast<double>(steps); }
};

/// Both propagators of a problem whose slices are equally long.
struct Discretisation {
  Stepping fine;
  Stepping coarse;
  double slice_length = 0;
};

} // namespace parareal
