#include "numerics/schemes/coarse_steps.hpp"

#include <cmath>

namespace parareal {

CoarseSteps::CoarseSteps(const Discretisation& discretisation) {
  if (discretisation.kind == CoarseKind::fitted) {
    fit_ = fit_for(discretisation.fine, discretisation.coarse.steps);
  } else {
    leg_ = discretisation.coarse;
  }
}

Affine CoarseSteps::across(double slice_length, double rate, double load) const {
  const Affine leg = leg_.across(fit_.gamma * slice_length, rate, load);
  Affine reached;
  Affine sum{0, 0};
  for (const double weight : fit_.weights) {
    reached = {leg.factor * reached.factor, leg.factor * reached.offset + leg.offset};
    sum = {sum.factor + weight * reached.factor, sum.offset + weight * reached.offset};
  }
  return sum;
}

std::complex<double> CoarseSteps::factor(std::complex<double> z) const {
  const std::complex<double> leg = leg_.factor(fit_.gamma * z);
  std::complex<double> reached = 1;
  std::complex<double> sum;
  for (const double weight : fit_.weights) {
    sum += weight * (reached *= leg);
  }
  return sum;
}

void CoarseSteps::advance(Vector& state, const Slice& slice,
                          const std::function<void(Vector&, const Slice&)>& take_leg) {
  const auto time_after = [&](std::size_t legs) {
    return std::lerp(slice.start, slice.end, fit_.gamma * static_cast<double>(legs));
  };
  const std::size_t legs = fit_.weights.size();
  sum_.assign(legs > 1 ? state.size() : 0, 0);
  for (std::size_t j = 0; j < legs; ++j) {
    take_leg(state, {slice.index, time_after(j), time_after(j + 1)});
    std::ranges::transform(sum_, state, sum_.begin(),
                           [weight = fit_.weights[j]](double sum, double value) { return sum + weight * value; });
  }
  std::ranges::copy(sum_, state.begin());
}

} // namespace parareal
