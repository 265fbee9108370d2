// Lets a user bring one solver that takes a step count or a tolerance, in place of a fine and a coarse one.
#pragma once

#include "parareal/propagator.hpp"

namespace parareal {

/// A solver that crosses a slice in any given number of equal steps. `solve` builds its cheaper solvers from it.
///
/// `Advance` is a callable `void(State& u, double t0, double t1, std::size_t steps)` that works in place, or
/// `State(const State& u, double t0, double t1, std::size_t steps)`. Either may take a `Poll&` last.
template <class Advance> struct Stepper {
  Advance advance;
  std::size_t steps = 0;       ///< The steps on each slice of the solution that is wanted.
  std::size_t order = 0;       ///< The solver's order of accuracy, or 0 to have it measured.
  std::size_t least_steps = 0; ///< The fewest steps on a slice that are stable, or 0 to have them searched for.

  /// Advances a state with all `steps`, so that a stepper is also a fine propagator.
  template <class T, class... Polls>
  auto operator()(T& u, double t0, double t1, Polls&... poll)
      -> std::invoke_result_t<Advance&, T&, double, double, std::size_t, Polls&...> {
    return advance(u, t0, t1, std::size_t{steps}, poll...);
  }
  /// A stepper that calls the same solver with another number of steps. It refers to this one, which must outlive it.
  [[nodiscard]] Stepper<Advance&> with(std::size_t count) { return {advance, count}; }
};

template <class Advance, class... Counts> Stepper(Advance, Counts...) -> Stepper<Advance>;

/// A solver that chooses its own steps to meet any given tolerance. `solve` builds its cheaper solvers from looser
/// ones.
///
/// `Advance` is a callable `void(State& u, double t0, double t1, double tolerance)` that works in place, or
/// `State(const State& u, double t0, double t1, double tolerance)`. Either may take a `Poll&` last.
template <class Advance> struct Adaptive {
  Advance advance;
  double tolerance = 0; ///< The relative tolerance of the solution that is wanted.
  double loosest = 0;   ///< The tolerance of the coarse solver, or 0 to have it chosen.

  /// Advances a state with the full `tolerance`, so that an adaptive solver is also a fine propagator.
  template <class T, class... Polls>
  auto operator()(T& u, double t0, double t1, Polls&... poll)
      -> std::invoke_result_t<Advance&, T&, double, double, double, Polls&...> {
    return advance(u, t0, t1, double{tolerance}, poll...);
  }
  /// The same solver with another tolerance. It refers to this one, which must outlive it.
  [[nodiscard]] Adaptive<Advance&> with(double looser) { return {advance, looser}; }
};

template <class Advance, class... Tolerances> Adaptive(Advance, Tolerances...) -> Adaptive<Advance>;

namespace detail {

/// Whether a type is an Adaptive.
template <class F> inline constexpr bool is_adaptive = false;
template <class Advance> inline constexpr bool is_adaptive<Adaptive<Advance>> = true;

/// Whether a type is a Stepper.
template <class F> inline constexpr bool is_stepper = false;
template <class Advance> inline constexpr bool is_stepper<Stepper<Advance>> = true;

/// Stands for the coarse propagator that the user of a stepper or an adaptive solver has left out. It does nothing.
struct NoCoarse {
  template <class T> void operator()(T& /*u*/, double /*t0*/, double /*t1*/) const {}
};

/// Detects a stepper or an adaptive solver whose work would be lost, since it returns nothing and does not take its
/// state by reference.
template <class F, class T> constexpr bool loses_steps() {
  if constexpr (is_stepper<F> || is_adaptive<F>) {
    if constexpr ((InPlacePropagator<F, T> || InPlacePropagator<F, T, Poll&>)&&requires(F f) {
                    std::function(f.advance);
                  }) {
      using Parameter = typename FirstParameter<decltype(std::function(std::declval<F>().advance))>::type;
      return std::is_same_v<Parameter, T> || std::is_same_v<Parameter, const T&>;
    }
  }
  return false;
}

} // namespace detail
} // namespace parareal
