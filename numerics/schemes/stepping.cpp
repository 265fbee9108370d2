#include "numerics/schemes/stepping.hpp"

#include "runtime/iteration/middle_rule.hpp"

#include <cmath>

namespace parareal {

double Stepping::time_in(const Slice& slice, double taken) const {
  const double time = std::lerp(slice.start, slice.end, taken / static_cast<double>(steps));
  return std::abs(time - std::round(time)) < 1e-15 * std::abs(time) ? std::round(time) : time;
}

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

std::complex<double> Stepping::factor(std::complex<double> z) const {
  const auto count = static_cast<double>(steps);
  const std::complex<double> each = scheme.stability(z / count);
  return std::polar(std::pow(std::abs(each), count), count * std::arg(each));
}

std::vector<std::size_t> Discretisation::coarse_step_counts() const {
  if (kind == CoarseKind::ladder) {
    return rung_steps(fine.steps, coarse.steps);
  }
  return takes_coarse_steps() ? std::vector{coarse.steps} : std::vector<std::size_t>{};
}

} // namespace parareal
