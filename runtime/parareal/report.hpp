#pragma once

#include "parareal/options.hpp"

#include <array>
#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

namespace parareal {

enum class Activity : std::int64_t { fine, abandoned, coarse, waiting, stalled, checkpoint, message };
inline constexpr std::array activity_names{"fine",    "abandoned",  "coarse", "waiting",
                                           "stalled", "checkpoint", "message"};

/// Seconds from the common start. A `message` lasts from its sending until this rank noticed it.
struct Event {
  Activity activity = Activity::fine;
  double begin = 0;
  double end = 0;
  std::size_t level = 0; ///< of coarse work on one of `multilevel`'s levels from 2 up; otherwise 0
};

struct RankReport {
  std::vector<Event> events{}; ///< the first 65,536; `totals` covers the rest too
  std::array<double, activity_names.size()> totals{};
  std::size_t fine_solves = 0;
  std::size_t coarse_solves = 0;
  std::size_t messages_sent = 0;
  std::size_t messages_received = 0;
  double finished = 0;

  [[nodiscard]] double total(Activity activity) const { return totals.at(static_cast<std::size_t>(activity)); }
};

/// Of the solution, over its start and all slice ends.
struct Extent {
  double size = 0;   ///< the largest norm
  double change = 0; ///< the largest distance from the start
  double least = 0;  ///< these two of all its numbers
  double most = 0;
};

/// What happened in a run. All ranks get the same, but for `timelines`.
struct Report {
  Schedule schedule = Schedule::sequential;
  int ranks = 1;
  std::size_t slices = 0;
  std::size_t unknowns = 0;
  bool converged = false;
  bool stopped = false;       ///< by `Options::stop`
  std::size_t iterations = 0; ///< the most fine solves finished by one slice; half that with FCF relaxation
  std::size_t fine_solves = 0;
  /// Element k − 1 is the largest change of a slice end after its k-th fine solve.
  /// Under `sync` and `pipelined` that is ‖λᵏ − λᵏ⁻¹‖.
  std::vector<double> updates{};
  double seconds = 0;           ///< from the common start until the last rank is done, less the observer's time
  double detection_seconds = 0; ///< `async`: from when all slices were settled for good until the end
  double fine_cost = 0;         ///< mean seconds per slice
  double coarse_cost = 0;
  std::vector<std::string> warnings{};
  std::vector<RankReport> timelines{}; ///< on rank 0 only
  double tolerance = 0;                ///< what the options came to, for a solution of this extent
  Extent extent{};
  std::size_t levels = 0; ///< these two under `multilevel`: those that it kept, with F's and G's
  std::size_t cycles = 0; ///< over all windows
};

} // namespace parareal
