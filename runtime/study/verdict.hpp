// Turns the costs and the rounds that an assessment expects into a speedup with its range, and into plain words.
#pragma once

#include "parareal/assessment.hpp"

namespace parareal::study {

/// How far the expected rounds may be from the true ones.
struct Doubt {
  double of_time = 1;   ///< The run's time may be off by this factor in any case.
  double of_rounds = 1; ///< The time that the rounds take may be off by this factor, if that gives a wider range.
  /// A clause on why a run might need a round for every slice, whatever is expected. It is empty if there is no reason.
  std::string risk{};
};

/// Sets an assessment's iterations, speedup, verdict and text from its log and its costs.
void judge(Assessment& assessment, const Doubt& doubt);
/// Sets them for a run that would step sequentially, for this `reason`.
void judge_sequential(Assessment& assessment, const std::string& reason);

} // namespace parareal::study
