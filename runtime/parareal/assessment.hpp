// Says whether Parareal will pay for a solver, from a few of its solves. docs/reference/assessments.md is the manual.
#pragma once

#include "parareal/problem.hpp"
#include "parareal/report.hpp"

namespace parareal {

/// A figure that is not known exactly, with the lowest and the highest value to expect.
struct Estimate {
  double expected = 0;
  double low = 0;
  double high = 0;
};

/// Whether Parareal will be faster than sequential stepping.
enum class Verdict {
  pays,        ///< Even the low end of the speedup's range is a clear gain.
  unclear,     ///< The range holds both gains and losses.
  does_not_pay ///< Even the high end of the speedup's range is no clear gain.
};
/// The name of each Verdict, in the order of the enumeration.
inline constexpr std::array verdict_names{"pays", "unclear", "does not pay"};

/// What `assess` has found. Its figures are for one slice on each rank, the pipelined schedule, and messages that take
/// no time. A replay of its `log` gives those for a real platform and for other ranks.
struct Assessment {
  Verdict verdict = Verdict::unclear;
  std::string text{};         ///< The answer in plain sentences, with what limits the gain.
  Estimate speedup{};         ///< How many times faster the run will be than sequential stepping.
  Estimate iterations{};      ///< The rounds of the fine solver in each window.
  double fine_cost = 0;       ///< The mean seconds of one fine solve of one slice.
  double middle_cost = 0;     ///< The mean seconds of one solve of a ladder's middle rung, or 0 if there is none.
  double coarse_cost = 0;     ///< The mean seconds of one coarse solve.
  bool imposed_costs = false; ///< Whether the costs were given in the options, and not measured.
  std::size_t slices = 0;
  std::size_t unknowns = 0; ///< The doubles in one state, or in this rank's part of a distributed state.
  double tolerance = 0;     ///< The absolute tolerance at which the run is expected to stop.
  double budget = 0;        ///< The most work that was allowed, counted in fine solves of one slice.
  double work = 0;          ///< The work that was done, in the same unit.
  double seconds = 0;       ///< The time that the assessment took.
  int ranks = 1;            ///< The ranks in time that shared its work.
  LadderReport ladder{};    ///< The rungs that a run would use, the expected `middle_rounds`, and notes on the method.
  std::vector<std::string> warnings{}; ///< Sentences on what makes the answer less certain.
  /// The costs and the updates that a run is expected to have. It has no slices if a run would step sequentially.
  RunLog log{};
};

/// Receives the work that an assessment has done so far and its budget, both counted in fine solves.
using AssessmentProgress = std::function<void(double work, double budget)>;

} // namespace parareal
