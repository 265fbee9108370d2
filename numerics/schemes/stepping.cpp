#include "numerics/schemes/stepping.hpp"

namespace parareal {

Affine Stepping::across(double slice_length, double rate, double load) const {
  const auto after = [](Affine second, Affine first) {
    return Affine{second.factor * first.factor, second.factor * first.offset + second.offset};
  };
  Affine power = scheme.step(step(slice_length) * rate, step(slice_length) * load);
  Affine result;
  for (std::size_t left = steps; left > 0; left /= 2, power = after(power, power)) {
    result = left % 2 == 1 ? after(power, result) : result;
  }
  return result;
}

} // namespace parareal
