// Wraps a user's state type and solvers as a Problem, which works on plain vectors of doubles.
#pragma once

#include "parareal/errors.hpp"
#include "parareal/solver_calls.hpp"
#include "parareal/stepper.hpp"

#include <algorithm>
#include <cstdint>
#include <string>

namespace parareal {

/// Optional callbacks for `solve`. They are not among the Options, because they depend on the state's type `T`.
template <class T> struct Hooks {
  /// Called on rank 0 with the state at the start time and at every slice end, in order.
  std::function<void(const T& state, double time)> observer{};
  /// Gives the norm of a difference of two states, for the test of convergence. The default is the maximum norm.
  std::function<double(const T& difference)> norm{};
  /// Advances a state from `t0` to `t1` on a level of `multilevel` from 2 up, where a step spans several slices. If it
  /// is empty, the coarse propagator is used there too.
  std::function<void(T& state, double t0, double t1, std::size_t level)> coarser{};
  /// Called on rank 0 with each row that `emit` has handed over, in order, once its window has converged. The result
  /// then keeps no rows, so that memory does not follow the length of the run.
  std::function<void(double time, std::span<const double> values)> on_emit{};
};

namespace detail {

/// Checks at compile time that `T` is a state type and that `Fine` and `Coarse` can advance it. Each misuse gives one
/// readable error. Callers instantiate nothing more when it returns false, so that no other errors follow.
template <class T, class Fine, class Coarse> constexpr bool usable() {
  static_assert(State<T>, "parareal: this state type is not supported. Use double, or std::vector, std::array or "
                          "an Eigen matrix of floating-point numbers, or specialize parareal::StateTraits");
  if constexpr (State<T>) {
    constexpr bool callable = AnyPropagator<Fine, T> && AnyPropagator<Coarse, T>;
    static_assert(callable,
                  "parareal: the fine and coarse solvers must be callable as "
                  "void(State& u, double t0, double t1) or State(const State& u, double t0, double t1). "
                  "A stepper takes its std::size_t steps after t1, and an adaptive solver its double tolerance");
    constexpr bool effective = !loses_result<Fine, T>() && !loses_result<Coarse, T>() && !loses_steps<Fine, T>();
    static_assert(effective, "parareal: a solver that returns nothing must take its state as State&");
    return callable && effective;
  }
  return false;
}

/// The Problem that `solve` makes from a user's propagators and hooks. Each call unpacks the doubles into the user's
/// type `T`, calls the user's code, and packs the result again. The propagators and the hooks must outlive it.
template <State T, class Fine, class Coarse> class Adapter final : public Problem {
  using Traits = StateTraits<T>;
  using Role = SolverCall::Role;
  /// Whether the state's traits define their own `correct`, in place of adding number by number.
  static constexpr bool own_correct = requires(T & state) { Traits::correct(state, state, state); };
  /// Whether the user has given a coarse propagator.
  static constexpr bool own_coarse = !std::is_same_v<Coarse, NoCoarse>;

public:
  Adapter(const T& initial, Fine& fine, Coarse& coarse, const Hooks<T>& hooks)
      : fine_(fine), coarse_(coarse), hooks_(hooks), batch_(1, initial), scratch_(initial) {}

  void fine(std::span<Vector* const> states, std::span<const Slice> slices, Poll& poll) override {
    fine_with_output(states, slices, poll, {});
  }

  void fine_with_output(std::span<Vector* const> states, std::span<const Slice> slices, Poll& poll,
                        std::span<FineOutput* const> outputs) override {
    const SolverCall call(*this, batches() ? Role::batch : Role::fine, slices, outputs);
    while (batch_.size() < states.size()) {
      batch_.push_back(scratch_);
    }
    for (std::size_t i = 0; i < states.size(); ++i) {
      Traits::unpack(*states[i], batch_[i]);
    }
    Watched watched(poll);
    if constexpr (BatchPropagator<Fine, T>) {
      fine_(std::span<T>(batch_).first(states.size()), slices, watched);
    } else {
      detail::advance(fine_, batch_[0], slices[0], watched);
    }
    for (std::size_t i = 0; i < states.size(); ++i) {
      if (watched.abandoned) {
        batch_[i] = scratch_; // an abandoned solve may have returned anything, even an empty state
      } else {
        store(batch_[i], *states[i]);
      }
    }
  }

  void coarse(Vector& state, const Slice& slice) override {
    own_coarse ? apply(coarse_, Role::coarse, state, slice) : on_rung(state, slice, 1);
  }

  [[nodiscard]] StepperFacts stepping() const override {
    if constexpr (is_stepper<Fine>) {
      // A stepper with no steps must be refused, and not taken for a plain solver.
      return {fine_.steps > 0 ? fine_.steps : SIZE_MAX, fine_.order, fine_.least_steps, own_coarse};
    } else if constexpr (is_adaptive<Fine>) {
      return {.own_coarse = own_coarse, .tolerance = fine_.tolerance, .loosest = fine_.loosest};
    }
    return {};
  }

  void take_steps(Vector& state, const Slice& slice, std::size_t steps) override {
    if constexpr (is_stepper<Fine>) {
      auto stepper = fine_.with(steps);
      apply(stepper, Role::rung, state, slice);
    }
  }

  void advance_within(Vector& state, const Slice& slice, double tolerance) override {
    if constexpr (is_adaptive<Fine>) {
      auto looser = fine_.with(tolerance);
      apply(looser, Role::rung, state, slice);
    }
  }

  void coarser(Vector& state, const Slice& interval, const TimeLevel& level) override {
    if (!hooks_.coarser) {
      return coarse_in_use(state, interval);
    }
    const SolverCall call(*this, Role::coarse);
    Traits::unpack(state, scratch_);
    hooks_.coarser(scratch_, interval.start, interval.end, level.number);
    store(scratch_, state);
  }

  [[nodiscard]] bool emits() const override { return true; }
  [[nodiscard]] bool batches() const override { return BatchPropagator<Fine, T>; }
  [[nodiscard]] bool has_own_correct() const override { return own_correct; }
  [[nodiscard]] bool polls() const override { return BatchPropagator<Fine, T> || Propagator<Fine, T, Poll&>; }

  double distance(std::span<const double> a, std::span<const double> b) override {
    if (!hooks_.norm) {
      return Problem::distance(a, b);
    }
    difference_.resize(a.size());
    std::transform(a.begin(), a.end(), b.begin(), difference_.begin(), std::minus{});
    Traits::unpack(difference_, scratch_);
    return hooks_.norm(scratch_);
  }

  void correct(Vector& out, const Vector& fine, const Vector& coarse_new, const Vector& coarse_old) override {
    if constexpr (own_correct) {
      store(Traits::correct(unpacked(fine), unpacked(coarse_new), unpacked(coarse_old)), out);
    } else {
      Problem::correct(out, fine, coarse_new, coarse_old);
    }
  }

  /// Converts a vector of doubles to a new state of the user's type.
  [[nodiscard]] T unpacked(const Vector& numbers) const {
    T state = scratch_;
    Traits::unpack(numbers, state);
    return state;
  }

private:
  /// Passes each poll on, and remembers whether the answer was ever to abandon the solve.
  struct Watched final : Poll {
    explicit Watched(Poll& watched) : poll(watched) {}
    bool operator()(double done) override { return !(abandoned = abandoned || !poll(done)); }
    Poll& poll;
    bool abandoned = false;
  };

  /// Advances a state over the slice with a propagator, which gets a Poll that does nothing.
  template <class F> void apply(F& propagator, Role role, Vector& state, const Slice& slice) {
    const SolverCall call(*this, role);
    NoPoll poll;
    Traits::unpack(state, scratch_);
    detail::advance(propagator, scratch_, slice, poll);
    store(scratch_, state);
  }

  /// Packs a state into `numbers`. Throws RunError if the user's code has changed the state's size.
  static void store(const T& state, Vector& numbers) {
    if (Traits::size(state) != numbers.size()) {
      throw RunError("the state's size changed from " + std::to_string(numbers.size()) + " to " +
                     std::to_string(Traits::size(state)) + " numbers");
    }
    Traits::pack(state, numbers);
  }

  Fine& fine_;
  Coarse& coarse_;
  const Hooks<T>& hooks_;
  std::vector<T> batch_; ///< The unpacked states that the fine propagator advances.
  T scratch_;         ///< The unpacked state for every other call, and the prototype that new states are copied from.
  Vector difference_; ///< Holds a − b in `distance`.
};

} // namespace detail
} // namespace parareal
