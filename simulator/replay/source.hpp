// What a replay starts from: a run record, an assessment, or only a number of iterations.
#pragma once

#include "jobs/results/assessment_record.hpp"
#include "jobs/results/record.hpp"
#include "simulator/replay/logs.hpp"

namespace parareal {

/// The costs and the convergence of one job, in the same form whatever they came from.
struct ReplaySource {
  ReplayDetails details{};
  Plan plan{};  ///< The options of the job. Its schedule, ranks and slices are the defaults of a replay.
  RunLog log{}; ///< Each slice's costs and, unless `rounds` is set, its updates.
  /// The rounds of each window, if nothing else is known of the convergence. They hold for any slices and windows.
  std::optional<Rounds> rounds{};
  /// Whether the log has every solve of a run that did take place, so that a replay can repeat it exactly.
  bool is_exact = false;
  bool steps_sequentially = false; ///< Whether the job has no use for Parareal, whatever the schedule.
  double faster = 1;               ///< A run may be this many times faster than the log says.
  double slower = 1;               ///< A run may be this many times slower than the log says.
  /// The time of the attempts that failed, as a share of the time of those that the log has.
  double lost_share = 0;
  LadderReport ladder{};
  std::size_t unknowns = 1;
  double tolerance = 1;
  double change = 0;          ///< The largest distance of the solution from its initial state.
  double fine_cost = 0;       ///< The mean seconds of one fine solve of a single slice.
  double coarse_cost = 0;     ///< The mean seconds of one coarse solve.
  bool imposed_costs = false; ///< Whether the costs were given, and not measured.
  /// Element m − 1 is the seconds for m slices that are solved at once, as a multiple of `fine_cost`. It is empty
  /// unless the fine solver gains from batches.
  Vector batch{};
  std::optional<double> real_seconds{}; ///< The time that the job took, if it was a real run.
  std::optional<std::string> command{}; ///< The command line that made the record or the assessment.
  std::vector<std::string> warnings{};  ///< What a replay cannot know from this source.

  /// Whether a replay can tell how the job would do under this schedule.
  [[nodiscard]] bool tells_of(Schedule schedule) const;
};

/// Takes a run record, which was read from `path`. Throws InputError, with the cause, if it cannot be replayed.
[[nodiscard]] ReplaySource replay_source(const Record& record, const std::string& path);
/// Takes an assessment, which was read from `path`. Throws InputError, with the cause, if it cannot be replayed.
[[nodiscard]] ReplaySource replay_source(const AssessmentRecord& assessment, const std::string& path);
/// Returns the source for a plan that has its costs and its `given_iterations`.
[[nodiscard]] ReplaySource replay_source(const Plan& plan);

} // namespace parareal
