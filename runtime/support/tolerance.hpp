// Derives the tolerance at which a run stops from its options and its solution's size. docs/reference/schedules.md
// gives the rule.
#pragma once

#include "parareal/report.hpp"

namespace parareal {

/// Turns the options' absolute and relative tolerances into one absolute tolerance for a given solution. If neither was
/// given, it chooses one that suits the solution. A solution's *size* is its largest norm, and its *change* is its
/// largest distance from the initial state.
class ToleranceRule {
public:
  explicit ToleranceRule(const Options& options);
  /// The rule for a run with tolerances by component, whose distances count in multiples of what is allowed.
  [[nodiscard]] static ToleranceRule for_components();

  /// Whether the tolerance is the same for every solution, because only an absolute one was given.
  [[nodiscard]] bool fixed() const { return relative_ == 0 && absolute_ > 0; }
  /// Whether the result of `at` depends on `change` for a solution of this size. If not, the caller need not measure
  /// it.
  [[nodiscard]] bool needs_change(double size) const;
  /// The tolerance for a solution of this size and change. It is always positive, and grows with both.
  [[nodiscard]] double at(double size, double change) const;

  /// Returns a warning if the tolerance is too loose to mean much for this solution, or too tight to be reached.
  /// Otherwise the list is empty.
  [[nodiscard]] std::vector<std::string> warnings(const Extent& extent) const;

private:
  /// Whether the user gave no tolerance at all, so that the rule chooses one.
  [[nodiscard]] bool automatic() const { return relative_ == 0 && absolute_ == 0; }

  double absolute_; ///< The absolute tolerance that the user gave, or 0 if none.
  double relative_; ///< The relative tolerance that the user gave, or 0 if none.
};

} // namespace parareal
