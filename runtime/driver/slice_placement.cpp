#include "runtime/driver/slice_placement.hpp"

#include "runtime/iteration/rungs.hpp"
#include "runtime/support/archive.hpp"
#include "runtime/support/files.hpp"
#include "runtime/support/text.hpp"

#include <algorithm>
#include <cmath>
#include <iomanip>

namespace parareal {
namespace {

/// A stretch that takes more than this many slices' share of the effort is measured again in parts.
constexpr double heavy_share = 2;
/// The most times that the effort within one given slice is looked at more closely.
constexpr int most_refinements = 3;
/// The solver is tried once with this many digits more, to see whether its cost depends on its tolerance.
constexpr std::size_t trial_digits = 3;
/// If that trial costs less than this many times as much, the coarse solver is too costly to pay.
constexpr double least_cost_ratio = 1.25;

constexpr const char* times_file = "times";
constexpr std::uint64_t times_format = 1;

/// An interval of time, with the effort that the solver needs to cross it.
struct Stretch {
  double start = 0;
  double end = 0;
  double effort = 0;
};

/// Returns the boundaries of the parts into which a heavy stretch is cut, for about `parts` slices.
Vector parts_of(const Stretch& stretch, double parts, bool begins_run) {
  Vector cuts = uniform_times(stretch.start, stretch.end, static_cast<std::size_t>(std::clamp(parts, 2.0, 8.0)));
  // The first steps of a stiff problem may be many orders of magnitude shorter than the later ones.
  for (int quarterings = 0; begins_run && quarterings < 6; ++quarterings) {
    cuts.insert(cuts.begin() + 1, std::lerp(cuts[0], cuts[1], 0.25));
  }
  cuts.erase(std::unique(cuts.begin(), cuts.end()), cuts.end());
  return cuts;
}

/// Measures how the solver's effort is spread over a run. All ranks that share a state use one together.
class EffortSweep {
public:
  EffortSweep(const SweepSolver& solver, std::span<const double> times) : solver_(solver), times_(times) {}

  /// Crosses all given slices. Returns false as soon as a tighter tolerance has turned out to cost hardly more.
  bool cross_all(Vector state) {
    const std::size_t slices = times_.size() - 1;
    double total = 0;
    for (std::size_t i = 0; i < slices; ++i) {
      Vector input = state;
      const double effort = cross(state, slice_of(times_, i), solver_.rung);
      total += effort;
      stretches_.push_back({times_[i], times_[i + 1], effort});
      keep_if_heavy(i, input, effort, total);
      // One early slice is tried with a tighter tolerance. The trial avoids the start, where accuracy limits the steps
      // of any solver, and it is left out if that slice costs less than half of the mean so far.
      const bool is_trial = i == (slices + 15) / 16 && 2 * effort * static_cast<double>(i + 1) > total;
      if (is_trial && cross(input, slice_of(times_, i), solver_.rung + trial_digits) < least_cost_ratio * effort) {
        return false;
      }
    }
    share_ = total / static_cast<double>(slices);
    return true;
  }

  /// Returns the stretches of the whole run, after measuring the heavy slices again in parts.
  std::vector<Stretch> refined() {
    std::vector<Stretch> all;
    for (std::size_t i = 0; i < stretches_.size(); ++i) {
      const auto kept = heavy_inputs_.find(i);
      kept == heavy_inputs_.end() ? all.push_back(stretches_[i]) : refine(i, stretches_[i], kept->second, 0, all);
    }
    return all;
  }

  /// The effort of the costliest given slice, as a multiple of the mean.
  [[nodiscard]] double imbalance() const { return std::ranges::max(stretches_, {}, &Stretch::effort).effort / share_; }

private:
  /// Advances the state on a rung, and returns the effort. All ranks that share the state throw if it fails on one.
  double cross(Vector& state, const Slice& slice, std::size_t rung) {
    std::array<double, 3> effort{};
    auto& [counts, steps, seconds] = effort;
    Failure failure = solver_.pacer.run_rung(rung, slice, Activity::search, [&] {
      const WorkClock clock;
      solver_.problem.on_rung(state, slice, rung);
      const ReportedWork& work = solver_.problem.reported;
      effort = {solver_.problem.counts_steps ? 1.0 : 0.0, work.steps,
                work.seconds > 0 ? work.seconds : clock.seconds()};
      if (!all_finite(state)) {
        throw RunError("it produced NaN or infinity");
      }
    });
    if (!failure.message.empty() && !failure.bad_input) {
      failure.message = concat("t = ", slice.start, " to ", slice.end, ", with the tolerance ", tolerance_of_rung(rung),
                               ": ", failure.message);
    }
    failure.share(solver_.comms.space);
    failure.rethrow();
    maximise(solver_.comms.space, effort);
    return counts > 0 ? steps : seconds;
  }

  /// Keeps the input of the i-th slice if the slice may turn out to be heavy. Only the costliest few are kept.
  void keep_if_heavy(std::size_t i, const Vector& input, double effort, double total) {
    constexpr std::size_t most_kept = 8;
    if (effort * static_cast<double>(times_.size() - 1) > heavy_share * total) {
      heavy_inputs_[i] = input;
    }
    if (heavy_inputs_.size() > most_kept) {
      heavy_inputs_.erase(
          std::ranges::min_element(heavy_inputs_, {}, [&](const auto& kept) { return stretches_[kept.first].effort; }));
    }
  }

  /// Appends a stretch of the i-th given slice to `all`, in parts if it is heavy. `state` is the state at its start.
  void refine(std::size_t i, const Stretch& stretch, Vector state, int depth, std::vector<Stretch>& all) {
    if (depth == most_refinements || stretch.effort <= heavy_share * share_) {
      return all.push_back(stretch);
    }
    const Vector cuts = parts_of(stretch, stretch.effort / share_, stretch.start == times_[0]);
    for (std::size_t part = 0; part + 1 < cuts.size(); ++part) {
      Vector input = state;
      const double effort = cross(state, {i, cuts[part], cuts[part + 1]}, solver_.rung);
      // A part that costs as much as the whole shows only what each start of the solver costs.
      refine(i, {cuts[part], cuts[part + 1], effort}, std::move(input),
             effort < 0.9 * stretch.effort || part == 0 ? depth + 1 : most_refinements, all);
    }
  }

  const SweepSolver& solver_;
  std::span<const double> times_;
  std::vector<Stretch> stretches_;             ///< One for each given slice that has been crossed.
  std::map<std::size_t, Vector> heavy_inputs_; ///< The inputs of the costliest slices, by their index.
  double share_ = 0;                           ///< The mean effort of a given slice.
};

/// Returns the boundaries of so many slices of equal effort. Within a stretch, the effort is taken to be even.
Vector even_out(std::vector<Stretch> stretches, std::size_t slices) {
  // Part of the least effort is the cost of starting the solver, which every slice has wherever it lies.
  const double start_cost = 0.5 * std::ranges::min(stretches, {}, &Stretch::effort).effort;
  double total = 0;
  for (Stretch& stretch : stretches) {
    total += stretch.effort -= start_cost;
  }
  Vector times{stretches[0].start};
  double before = 0;
  for (const Stretch& stretch : stretches) {
    while (times.size() < slices) {
      const double wanted = total * static_cast<double>(times.size()) / static_cast<double>(slices) - before;
      if (!(wanted < stretch.effort)) {
        break;
      }
      times.push_back(std::lerp(stretch.start, stretch.end, wanted / stretch.effort));
    }
    before += stretch.effort;
  }
  times.push_back(stretches.back().end);
  return times;
}

/// Does the work of `place_slices` on the ranks that sweep.
void sweep_and_place(const SweepSolver& solver, const Vector& state, SlicePlacement& placed) {
  const Vector given = placed.times;
  EffortSweep sweep(solver, given);
  if (placed.can_pay = sweep.cross_all(state); !placed.can_pay) {
    placed.note =
        "the run steps sequentially, since Parareal cannot pay: a far looser tolerance hardly makes the solver "
        "cheaper. Either stability limits its steps, or the slices are only a few steps long";
    return;
  }
  const Vector even = even_out(sweep.refined(), given.size() - 1);
  // Rounding may leave too few boundaries, or equal ones.
  if (even.size() == given.size() && std::ranges::adjacent_find(even, std::greater_equal{}) == even.end()) {
    placed.times = even;
    placed.note =
        concat(std::setprecision(2), "the slices were moved so that they cost the same, where the costliest had taken ",
               sweep.imbalance(), " times the mean");
  } else {
    placed.note = "the slices stay as they were given, since the solver's effort gave no others";
  }
}

} // namespace

SlicePlacement place_slices(const SweepSolver& solver, const Vector& state, std::span<const double> times) {
  SlicePlacement placed{.times = {times.begin(), times.end()}};
  if (rank_in(solver.comms.time) == 0) {
    placed.failure = Failure::of([&] { sweep_and_place(solver, state, placed); });
  }
  placed.failure.share(solver.comms.time);
  std::string bytes = encode(placed.times, placed.can_pay, placed.note);
  broadcast(solver.comms.time, 0, bytes);
  decode(bytes, placed.times, placed.can_pay, placed.note);
  return placed;
}

void save_placed_times(const std::filesystem::path& directory, const Vector& times) {
  write_file(directory / times_file, encode(times_format, times, checksum(encode(times))));
}

Vector load_placed_times(const std::filesystem::path& directory) {
  std::uint64_t format = 0;
  Vector times;
  std::uint64_t sum = 0;
  (void)Failure::of([&] { decode(read_file(directory / times_file), format, times, sum); });
  if (format != times_format || sum != checksum(encode(times)) || times.size() < 2) {
    throw InputError(
        concat((directory / times_file).string(),
               " is missing, is damaged or needs a newer parareal, so the checkpoint does not say where its "
               "slices lie; discard it with Options::checkpoint.overwrite"));
  }
  return times;
}

} // namespace parareal
