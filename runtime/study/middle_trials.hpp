// Tries a ladder's middle rung on a few slices, for an assessment.
#pragma once

#include "runtime/study/first_look.hpp"

namespace parareal::study {

/// What the trials have shown of the middle rung.
struct MiddleTrials {
  std::vector<Probe> probes{}; ///< Its solve on each sample, in their order.
  /// The distance between the fine solver and the middle rung, as a share of that between the middle rung and the
  /// coarse solver.
  double miss_share = 0;
  /// The mean factor by which the difference of the fine solver and the middle rung responds to its input on one slice.
  /// It is empty if it was not measured.
  std::optional<double> upper_feed{};
  double slack = 0;           ///< The share of its largest update that a run would let a stage leave.
  double defect = 0;          ///< The mean distance between the middle rung and the coarse solver on one slice.
  double fine_error = 0;      ///< The mean error that the fine solver's own steps cause on one slice.
  double cost_per_coarse = 0; ///< How many times more the middle rung costs than the coarse solver.
  MiddleRule rule{};          ///< The rule of the last sample.
};

/// The work of the trials on one sample, counted in fine solves.
[[nodiscard]] double work_of_trials(const Crew& crew, const TrialSteps& trials);

/// The work of checking a stepper's middle rung against the fine solver, counted in fine solves.
[[nodiscard]] double work_of_check(const Crew& crew, const TrialSteps& trials);

/// Chooses and runs the middle rung on the `samples`, which are the run's first slice and at least one more. If it
/// `checks`, the fine solver then runs twice on one of them, to show how close the rung really comes.
[[nodiscard]] MiddleTrials try_middle_rung(Crew& crew, FirstLook& look, const std::vector<Sample>& samples,
                                           bool checks);

} // namespace parareal::study
