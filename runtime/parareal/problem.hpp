// The interface through which the library calls a problem's solvers and norms. It knows nothing of MPI.
// `solve` wraps plain callables in this interface.
#pragma once

#include "parareal/fine_output.hpp"
#include "parareal/run_log.hpp"

#include <cstddef>
#include <functional>
#include <optional>
#include <span>
#include <utility>
#include <vector>

namespace parareal {

/// A state as the library stores and sends it: a flat list of doubles.
using Vector = std::vector<double>;

/// One of the intervals into which a run's time is divided.
struct Slice {
  std::size_t index = 0; ///< The slice's place in the run, from 0.
  double start = 0;
  double end = 0;
};

/// One level of the `multilevel` schedule. The default is the level on which plain Parareal runs its coarse solver.
struct TimeLevel {
  std::size_t number = 1; ///< The fine solver has level 0, and the coarse solver over single slices has level 1.
  std::size_t stride = 1; ///< The number of slices that each step of the level spans.
};

/// A callback that the fine propagator calls between its steps, so that messages move while it computes. The coarse
/// propagator may run inside the call, so the two propagators must not share scratch space.
class Poll {
public:
  virtual ~Poll() = default;
  /// Reports the finished share of the solve, from 0 to 1. If this returns false, the result is no longer needed, and
  /// the propagator should return at once.
  [[nodiscard]] virtual bool operator()(double done) = 0;
};

/// A Poll that does nothing and always says to go on. It serves to call a fine propagator outside a run.
class NoPoll final : public Poll {
public:
  bool operator()(double /*done*/) override { return true; }
};

/// Describes a fine solver that can also cross a slice more cheaply: a *stepper* with fewer steps, or an *adaptive*
/// solver with a looser tolerance. The library then builds the cheaper solvers itself, as the rungs of a ladder.
/// docs/ladder.md and docs/reference/adaptive.md give the methods.
struct StepperFacts {
  std::size_t steps = 0;             ///< The fine solver's steps on one slice. It is 0 if the solver is no stepper.
  std::size_t order = 0;             ///< The solver's order of accuracy, or 0 to have it measured.
  std::size_t least_steps = 0;       ///< The fewest steps on a slice that are stable, or 0 to have them searched for.
  bool own_coarse = false;           ///< The problem's `coarse` is another solver, which is to be the lowest rung.
  std::optional<double> tolerance{}; ///< The fine solver's relative tolerance, if the solver is adaptive.
  double loosest = 0;                ///< The tolerance of an adaptive solver's lowest rung, or 0 to have it chosen.

  [[nodiscard]] bool is_adaptive() const { return tolerance.has_value(); }
  /// Whether the solver is a stepper or adaptive.
  [[nodiscard]] bool has_rungs() const { return steps > 0 || is_adaptive(); }
};

/// Work that a problem's solvers report of themselves. Where there is any, it counts in place of their measured time.
struct ReportedWork {
  double steps = 0;   ///< The sum of what `count_steps` was given.
  double seconds = 0; ///< For a simulation: the time that solvers have taken in another process.
};

/// Throws InputError unless the numbers that describe a stepper or an adaptive solver are in range.
void validate(const StepperFacts& stepping);

/// An initial value problem as Parareal sees it: a fine solver F, a coarse solver G, and arithmetic on states. A
/// subclass must define `fine` and `coarse`. Everything else has a default.
class Problem {
public:
  virtual ~Problem() = default;

  /// The fine solver: advances each state over its slice, in place. It gets one state at a time unless `batches()` is
  /// true.
  virtual void fine(std::span<Vector* const> states, std::span<const Slice> slices, Poll& poll) = 0;
  /// The coarse solver: advances the state over the slice, in place.
  virtual void coarse(Vector& state, const Slice& slice) = 0;

  /// Whether `fine` gains from getting several slices in one call.
  [[nodiscard]] virtual bool batches() const { return false; }
  /// Whether `fine` calls its `Poll`.
  [[nodiscard]] virtual bool polls() const { return true; }

  /// The norm ‖a − b‖, which the test of convergence uses. The default is the maximum norm.
  [[nodiscard]] virtual double distance(std::span<const double> a, std::span<const double> b);
  /// Parareal's correction: sets out = fine + (coarse_new − coarse_old). In this order, equal coarse values cancel
  /// exactly. `out` already has the size of a state.
  virtual void correct(Vector& out, const Vector& fine, const Vector& coarse_new, const Vector& coarse_old);

  /// The norm of a state, which relative tolerances refer to. The default is the state's `distance` from zero.
  [[nodiscard]] virtual double magnitude(std::span<const double> state);
  /// The least and the greatest of the physical values that the state stands for, which go into the report. The default
  /// is the range of the state's own numbers.
  [[nodiscard]] virtual std::pair<double, double> value_range(std::span<const double> state);

  /// Whether `correct` is overridden because states may not be added number by number. `Options::accelerate` is then
  /// refused.
  [[nodiscard]] virtual bool has_own_correct() const { return false; }
  /// Converts a difference of states, in place, to numbers whose sum of squares measures its size. Secant acceleration
  /// fits its least squares in these numbers. If the conversion drops the last numbers, acceleration leaves them alone.
  /// The default changes nothing.
  virtual void to_coordinates(Vector& /*difference*/) {}

  /// The solver for the levels of `multilevel` from 2 up. It advances the state over `interval`, which spans
  /// `level.stride` slices from the slice `interval.index`. The default is the coarse solver.
  virtual void coarser(Vector& state, const Slice& interval, const TimeLevel& /*level*/) {
    coarse_in_use(state, interval);
  }

  /// The fine solver as a run calls it. A problem overrides this if its fine solver hands back samples or errors, which
  /// go into the element of `outputs` for each state. The default calls `fine`.
  virtual void fine_with_output(std::span<Vector* const> states, std::span<const Slice> slices, Poll& poll,
                                std::span<FineOutput* const> /*outputs*/) {
    fine(states, slices, poll);
  }

  /// Whether each number of a state is a quantity that the user cares about, so that one which is too small for the
  /// tolerance deserves a warning. It is false for states that hold the weights of a basis.
  [[nodiscard]] virtual bool has_plain_components() const { return true; }

  /// Says whether the fine solver is a stepper or adaptive. A problem that overrides this must override `take_steps`
  /// or `advance_within` too.
  [[nodiscard]] virtual StepperFacts stepping() const { return {}; }
  /// Advances the state over the slice, in place, as the fine solver would with this many equal steps.
  virtual void take_steps(Vector& state, const Slice& slice, std::size_t steps);
  /// Advances the state over the slice, in place, as the fine solver would with this relative tolerance.
  virtual void advance_within(Vector& state, const Slice& slice, double tolerance);
  /// Whether the fine solver's samples are the rows of `emit`. The report then holds them, unless the run is given a
  /// SampleObserver.
  [[nodiscard]] virtual bool emits() const { return false; }
  /// The earlier run whose solvers this problem stands in for, or null if its solvers are real.
  [[nodiscard]] virtual const Replay* replay() const { return nullptr; }

  /// Runs the fine solver on a single slice, with no polling.
  void fine_alone(Vector& state, const Slice& slice);
  /// Runs the solver on a *rung* of its ladder. A stepper's rung is its number of steps. An adaptive solver's rung is
  /// its number of digits, so that rung 4 has the tolerance 1e-4.
  void on_rung(Vector& state, const Slice& slice, std::size_t rung);
  /// Makes this rung the coarse solver of a run. With 0, it is `coarse` again.
  void use_as_coarse(std::size_t rung) { coarse_steps_ = rung; }
  /// Runs the coarse solver that `use_as_coarse` has chosen.
  void coarse_in_use(Vector& state, const Slice& slice) {
    coarse_steps_ > 0 ? on_rung(state, slice, coarse_steps_) : coarse(state, slice);
  }
  /// The argument of the last `use_as_coarse`.
  [[nodiscard]] std::size_t coarse_steps() const { return coarse_steps_; }

  ReportedWork reported{};   ///< What the solvers have reported since the library last took it.
  bool counts_steps = false; ///< Whether a solver has ever called `count_steps`.

private:
  std::size_t coarse_steps_ = 0; ///< The argument of the last `use_as_coarse`.
  Vector zeros_;                 ///< The zero state that `magnitude` measures from.
};

/// Receives the state at the start time and at every slice end, in order.
using Observer = std::function<void(const Vector& state, double time)>;

/// Receives `FineOutput::samples` of each slice's last fine solve, in order, just before the Observer gets the slice's
/// end state.
using SampleObserver = std::function<void(const Vector& samples)>;

/// Divides a time interval into equal slices, and returns their `slices + 1` boundaries. The first is exactly `start`,
/// and the last is exactly `end`.
[[nodiscard]] std::vector<double> uniform_times(double start, double end, std::size_t slices);

/// The slice that has this index, given the boundaries of all slices.
[[nodiscard]] inline Slice slice_of(std::span<const double> times, std::size_t index) {
  return {index, times[index], times[index + 1]};
}

/// Whether no value is NaN or infinite.
[[nodiscard]] bool all_finite(std::span<const double> values);

} // namespace parareal
