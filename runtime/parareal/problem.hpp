// What the kernel needs of a problem. `solve` adapts plain callables to this; it knows nothing of MPI.
#pragma once

#include "parareal/fine_output.hpp"

#include <cstddef>
#include <functional>
#include <span>
#include <utility>
#include <vector>

namespace parareal {

/// A state as the kernel stores and sends it.
using Vector = std::vector<double>;

/// One interval of time. Slices count from 0.
struct Slice {
  std::size_t index = 0;
  double start = 0;
  double end = 0;
};

/// One of `multilevel`'s levels. F has level 0, and G over single slices level 1.
struct TimeLevel {
  std::size_t number = 1;
  std::size_t stride = 1; ///< the slices that each step spans
};

/// A fine propagator calls this between its steps, so that messages move while it computes.
/// The coarse propagator may run inside the call: the two must not share scratch space.
class Poll {
public:
  virtual ~Poll() = default;
  /// `done` is the finished share of the solve, from 0 to 1. On `false`, return: the result is not needed.
  [[nodiscard]] virtual bool operator()(double done) = 0;
};

/// For calling a fine propagator outside a schedule.
class NoPoll final : public Poll {
public:
  bool operator()(double /*done*/) override { return true; }
};

class Problem {
public:
  virtual ~Problem() = default;

  /// F: advances each state over its slice, in place. Gets one state at a time unless `batches()`.
  virtual void fine(std::span<Vector* const> states, std::span<const Slice> slices, Poll& poll) = 0;
  /// G: advances the state over the slice, in place.
  virtual void coarse(Vector& state, const Slice& slice) = 0;

  /// Whether `fine` gains from getting several slices in one call.
  [[nodiscard]] virtual bool batches() const { return false; }
  /// Whether `fine` calls its `Poll`.
  [[nodiscard]] virtual bool polls() const { return true; }

  /// ‖a − b‖; the maximum norm unless overridden.
  [[nodiscard]] virtual double distance(std::span<const double> a, std::span<const double> b);
  /// out = fine + (coarse_new − coarse_old). In this order, equal coarse values cancel exactly.
  virtual void correct(Vector& out, const Vector& fine, const Vector& coarse_new, const Vector& coarse_old);

  /// ‖state‖, which relative tolerances refer to; its `distance` from zero unless overridden.
  [[nodiscard]] virtual double magnitude(std::span<const double> state);
  /// The least and the greatest of the values that the state stands for; of its own numbers unless overridden.
  [[nodiscard]] virtual std::pair<double, double> value_range(std::span<const double> state);

  /// Whether states may not be added number by number. `Options::accelerate` is then refused.
  [[nodiscard]] virtual bool has_own_correct() const { return false; }
  /// For `Options::accelerate`: turns a difference of states into numbers whose sum of squares measures it. If it drops
  /// the last ones, acceleration leaves those alone.
  virtual void to_coordinates(Vector& /*difference*/) {}

  /// The propagator of levels from 2 up, over `level.stride` slices from `interval.index`; G unless overridden.
  virtual void coarser(Vector& state, const Slice& interval, const TimeLevel& /*level*/) { coarse(state, interval); }

  /// What the kernel calls in place of `fine`. A problem overrides it if its fine solver hands back samples or errors,
  /// which go into the output of each state. By default it calls `fine`.
  virtual void fine_with_output(std::span<Vector* const> states, std::span<const Slice> slices, Poll& poll,
                                std::span<FineOutput* const> /*outputs*/) {
    fine(states, slices, poll);
  }

  /// F on a single slice, with no polling.
  void fine_alone(Vector& state, const Slice& slice);

private:
  Vector zeros_;
};

/// Receives the state at the start time and at every slice end, in order.
using Observer = std::function<void(const Vector& state, double time)>;

/// Receives the samples of each slice's last fine solve, in order, just before the Observer gets that slice's end.
using SampleObserver = std::function<void(const Vector& samples)>;

/// The `slices + 1` boundaries of equal slices. The first is exactly `start`, the last exactly `end`.
[[nodiscard]] std::vector<double> uniform_times(double start, double end, std::size_t slices);

[[nodiscard]] inline Slice slice_of(std::span<const double> times, std::size_t index) {
  return {index, times[index], times[index + 1]};
}

[[nodiscard]] bool all_finite(std::span<const double> values);

} // namespace parareal
