// Makes the logs for replays that their source does not have: from a few counts, or for another number of slices.
#pragma once

#include "parareal/problem.hpp"

namespace parareal {

/// How often each solver runs on the last slice of a window.
struct Rounds {
  std::size_t fine = 1;
  std::size_t middle = 0; ///< It is 0 unless the run has a ladder with a middle rung.
};

/// Divides a log's slices into windows of this size, each with one pass.
void divide_into_windows(RunLog& log, std::size_t window);

/// Gives each window of a log these rounds, and updates that end just then. With `is_async`, all updates are tiny,
/// since that schedule would take more rounds for each one that is not. The log's costs stay as they are.
void impose_rounds(RunLog& log, const Rounds& rounds, bool is_async);

/// Gives each window of a log updates whose largest are `updates`. They are spread over the slices as in a problem that
/// neither damps nor amplifies them. Each slice has had as many `solves` as that list says.
void spread_updates(RunLog& log, const Vector& updates, const std::vector<std::size_t>& solves);

/// Returns the log of the same job in another number of slices, if it needs as many iterations. Each of its slices is
/// like the logged one that ends at about the same time, with a fine solve that costs in proportion to its length.
[[nodiscard]] RunLog with_slices(const RunLog& log, std::size_t slices);

/// Multiplies a log's costs: those of the coarse solver by `coarse`, and all others by `fine`.
void scale_costs(RunLog& log, double fine, double coarse);

/// Takes the clock's noise out of a real run's log, so that scaling does not turn it into hours. Each slice gets the
/// least of its timings, and the means over the slices become `fine` and `coarse` seconds.
void steady_costs(RunLog& log, double fine, double coarse);

} // namespace parareal
