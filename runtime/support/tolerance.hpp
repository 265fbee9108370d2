// From a run's options and its solution's size to the tolerance on its updates. docs/schedules.md gives the rule.
#pragma once

#include "parareal/report.hpp"

namespace parareal {

class ToleranceRule {
public:
  explicit ToleranceRule(const Options& options);

  /// Whether it is the same for every solution.
  [[nodiscard]] bool fixed() const { return relative_ == 0 && absolute_ > 0; }
  /// Whether `at` looks at the change of a solution of this size.
  [[nodiscard]] bool needs_change(double size) const;
  /// Positive, and it grows with both.
  [[nodiscard]] double at(double size, double change) const;

  /// If the tolerance is too loose to mean much for this solution, or too tight to be reached.
  [[nodiscard]] std::vector<std::string> warnings(const Extent& extent) const;

private:
  [[nodiscard]] bool automatic() const { return relative_ == 0 && absolute_ == 0; }

  double absolute_; ///< these two as given; 0 if not
  double relative_;
};

} // namespace parareal
