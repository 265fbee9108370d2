// The rules for a ladder's rungs that differ between a stepper and an adaptive solver.
#pragma once

#include "runtime/iteration/middle_rule.hpp"

#include <string>

namespace parareal {

/// The tolerance of an adaptive solver's rung, which is 10 to the power of minus the rung.
[[nodiscard]] double tolerance_of_rung(std::size_t rung);

/// Answers the questions about one solver's rungs. `Problem::on_rung` says what the number of a rung means.
class Rungs {
public:
  explicit Rungs(const StepperFacts& facts);

  /// The lowest rung if it is known without a search, and otherwise 0.
  [[nodiscard]] std::size_t known_lowest() const;
  /// The highest rung that could still pay as the coarse solver, if `width` slices are solved in parallel.
  [[nodiscard]] std::size_t highest_coarse(std::size_t width) const;
  /// The rung to try as the coarse solver after this one has failed.
  [[nodiscard]] std::size_t above(std::size_t rung) const;
  /// The rungs from which the slices choose their middle rung, if the coarse solver has the rung `lowest`.
  [[nodiscard]] TrialSteps trials(std::size_t lowest) const;
  /// Completes the given costs for the coarse solver on the rung `coarse`, which is 0 if that is the user's own.
  [[nodiscard]] Costs costs(Costs given, std::size_t coarse) const;
  /// Names a rung for the user, as in "4 steps" or "the tolerance 0.0001".
  [[nodiscard]] std::string text(std::size_t rung) const;

private:
  StepperFacts facts_;
  std::size_t top_; ///< The rung of the fine solver.
};

} // namespace parareal
