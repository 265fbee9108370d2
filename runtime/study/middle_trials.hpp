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
  double slack = 0;           ///< The share of its largest update that a run would let a stage leave.
  double defect = 0;          ///< The mean distance between the middle rung and the coarse solver on one slice.
  double fine_error = 0;      ///< The mean error that the fine solver's own steps cause on one slice.
  double cost_per_coarse = 0; ///< How many times more the middle rung costs than the coarse solver.
  MiddleRule rule{};          ///< The rule of the last sample.
};

/// The work of the trials on one sample, counted in fine solves.
[[nodiscard]] double work_of_trials(const Crew& crew, const TrialSteps& trials);

/// Chooses and runs the middle rung on the `samples`, of which the first is the run's first slice. The fine solver then
/// runs on `fine_solves` of them, which is at most two, to show how close the rung really comes.
[[nodiscard]] MiddleTrials try_middle_rung(Crew& crew, FirstLook& look, const std::vector<Sample>& samples,
                                           std::size_t fine_solves);

} // namespace parareal::study
