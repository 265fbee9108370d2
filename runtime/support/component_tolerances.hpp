// Measures differences of states in multiples of what tolerances by component allow. docs/reference/accuracy.md gives
// the rule.
#pragma once

#include "parareal/options.hpp"
#include "parareal/problem.hpp"

namespace parareal {

/// A view of `Options::tolerances` and `Options::relative_tolerance`. A component may be off by its own absolute
/// tolerance, plus the relative tolerance times its own size.
class ComponentTolerances {
public:
  /// The options must outlive this object.
  explicit ComponentTolerances(const Options& options)
      : absolute_(options.tolerances), relative_(options.relative_tolerance) {}

  /// Throws InputError unless the options' tolerances by component suit a state of `size` doubles.
  static void validate(const Options& options, std::size_t size);

  /// Sets `allowed` to how far each component of the two states may differ. All results are positive.
  void allowed_between(std::span<const double> a, std::span<const double> b, Vector& allowed) const;
  /// The problem's norm of a − b, after each component has been divided by what is allowed for it.
  [[nodiscard]] double distance(Problem& problem, std::span<const double> a, std::span<const double> b);
  /// The `distance` of a state from zero.
  [[nodiscard]] double magnitude(Problem& problem, std::span<const double> state);

private:
  std::span<const double> absolute_;
  double relative_;
  Vector scaled_; ///< Scratch space for a difference in multiples of what is allowed.
  Vector zeros_ = Vector(absolute_.size());
};

} // namespace parareal
