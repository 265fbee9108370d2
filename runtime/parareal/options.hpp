#pragma once

#include "parareal/schedule.hpp"

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <string>
#include <string_view>
#include <vector>

namespace parareal {

/// Seconds that one slice's propagators are made to take. Zero leaves them their own time.
struct Costs {
  double fine = 0;
  double coarse = 0;
  /// Element m − 1 is the cost of m slices solved together. Where there is none, that is m × `fine`.
  std::vector<double> batch{};
  /// Element n is a factor on F's cost in slice n, and the last holds from there on. A batch takes its slices' mean.
  std::vector<double> profile{};

  [[nodiscard]] double factor_of(std::size_t slice) const {
    return profile.empty() ? 1 : slice < profile.size() ? profile[slice] : profile.back();
  }
  [[nodiscard]] double of_batch(std::size_t slices) const {
    return slices > 0 && slices <= batch.size() ? batch[slices - 1] : static_cast<double>(slices) * fine;
  }
};

/// Artificial disturbances. Each rank has its own random stream, the same under MPI and SMPI.
struct Perturbation {
  double jitter = 0;                  ///< σ of a log-normal factor on each fine solve's cost
  std::map<int, double> slow_ranks{}; ///< rank → factor on all of its costs
  double stall_probability = 0;       ///< chance that the rank freezes before a fine solve
  double stall_seconds = 0;
  std::uint64_t seed = 0;
};

struct Checkpointing {
  std::string directory{}; ///< empty: no checkpoints
  bool resume = false;     ///< start from what the directory holds
  bool overwrite = false;  ///< discard what the directory holds
  /// Seconds between saves. Negative: as often as takes about 1% of the run.
  double interval = -1;
  /// What defines the problem besides its times and initial state. A resumed run must give the same.
  std::map<std::string, std::string> identity{};
  std::function<void()> on_save{}; ///< called on a rank before it saves each slice
  /// For a distributed state: where each of this rank's numbers is in the whole. The run may then resume with another
  /// split, or with none. Several ranks may hold the same number.
  std::vector<std::uint32_t> places{};
  /// F's own error follows the tolerance. A run with a tighter one then takes the saved slices only as a first guess.
  bool inexact = false;
};

/// Passed to `Options::progress` on the last rank, after each of its fine solves.
struct Progress {
  std::size_t iteration = 0;
  double update = 0; ///< over all slices under `sync`, `pipelined` and `multilevel`; otherwise over this rank's
  double seconds = 0;
  double tolerance = 0; ///< in effect so far
};

/// What `multilevel` does on its finest level: one fine solve per slice and iteration, or two.
enum class Relaxation { f, fcf };

struct Options {
  Schedule schedule = Schedule::pipelined;
  /// On the updates. Left at this value, it follows the size of a solution that is below 0.1 or above 1,000.
  double tolerance = 1e-6;
  std::size_t max_iterations = 0; ///< fine solves per slice; 0: no limit
  std::size_t window = 0;         ///< slices per successive Parareal solve; 0: all at once
  Costs costs{};
  Perturbation perturbation{};
  std::size_t payload = 0; ///< the bytes sent for one state; 0: its own size. Real MPI can only pad it
  Checkpointing checkpoint{};
  /// When this turns true on a working rank, all ranks save their checkpoint and return.
  const std::atomic<bool>* stop = nullptr;
  std::function<void(const Progress&)> progress{};
  /// Stop when updates are below this share of the solution's size, or below a `tolerance` that is given. 0: none.
  double relative_tolerance = 0;
  /// Makes `tolerance` count as given even if it is 1e-6.
  bool tolerance_given = false;
  /// Each slice learns from its solves how F − G changes with the input. That saves iterations, for up to 16 more
  /// states per slice.
  bool accelerate = false;
  /// These three are for `multilevel`. A step of each level spans this many of the level below.
  std::size_t coarsening = 4;
  std::size_t levels = 0; ///< at most, counting those of F and G; 0: as many as pay
  Relaxation relaxation = Relaxation::f;
};

/// Installs handlers for SIGTERM, SIGINT and SIGUSR1, and returns the flag they set, for `Options::stop`.
[[nodiscard]] const std::atomic<bool>* stop_on_signals();

/// Throws InputError unless the options suit a run of `slices` slices on `ranks` ranks.
void validate(const Options& options, std::size_t slices, int ranks);

namespace detail {

enum class Ranks { must_agree, may_differ };

/// Calls `visit(name, value, ranks)` for each option that can be compared among ranks and given to a simulated
/// program. An option that is missing from the first line does not compile.
template <class Visit> void each_option(Options& options, Visit visit) {
  auto& [schedule, tolerance, max_iterations, window, costs, perturbation, payload, checkpoint, stop, progress,
         relative_tolerance, tolerance_given, accelerate, coarsening, levels, relaxation] = options;
  visit("schedule", schedule, Ranks::must_agree);
  visit("tolerance", tolerance, Ranks::must_agree);
  visit("max_iterations", max_iterations, Ranks::must_agree);
  visit("window", window, Ranks::must_agree);
  visit("costs", costs, Ranks::may_differ);
  visit("perturbation.jitter", perturbation.jitter, Ranks::may_differ);
  visit("perturbation.slow_ranks", perturbation.slow_ranks, Ranks::may_differ);
  visit("perturbation.stall_probability", perturbation.stall_probability, Ranks::may_differ);
  visit("perturbation.stall_seconds", perturbation.stall_seconds, Ranks::may_differ);
  visit("perturbation.seed", perturbation.seed, Ranks::may_differ);
  visit("payload", payload, Ranks::may_differ);
  visit("checkpoint.resume", checkpoint.resume, Ranks::must_agree);
  visit("relative_tolerance", relative_tolerance, Ranks::must_agree);
  visit("tolerance_given", tolerance_given, Ranks::must_agree);
  visit("accelerate", accelerate, Ranks::must_agree);
  visit("coarsening", coarsening, Ranks::must_agree);
  visit("levels", levels, Ranks::must_agree);
  visit("relaxation", relaxation, Ranks::must_agree);
}

} // namespace detail

} // namespace parareal
