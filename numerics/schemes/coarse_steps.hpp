#pragma once

#include "numerics/schemes/fit.hpp"

namespace parareal {

/// A stepped or fitted G: equal legs from the slice's start, and a weighted sum of their ends. A stepped one has a
/// single leg, over the whole slice.
class CoarseSteps {
public:
  explicit CoarseSteps(const Discretisation& discretisation);

  [[nodiscard]] const Stepping& leg() const { return leg_; }
  /// The length of each step, where the slice has this one.
  [[nodiscard]] double step(double slice_length) const { return leg_.step(fit_.gamma * slice_length); }
  /// These two as a Stepping's.
  [[nodiscard]] Affine across(double slice_length, double rate, double load) const;
  [[nodiscard]] std::complex<double> factor(std::complex<double> z) const;

  /// `take_leg` advances a state over a part of the slice.
  void advance(Vector& state, const Slice& slice, const std::function<void(Vector&, const Slice&)>& take_leg);

private:
  Stepping leg_;
  Fit fit_;
  Vector sum_;
};

} // namespace parareal
