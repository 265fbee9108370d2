// Defines the forms that a user's propagator may take, and one way to call them all. A propagator is a fine or coarse
// solver: a callable that advances a state from one time to another.
#pragma once

#include "parareal/problem.hpp"

#include <concepts>
#include <type_traits>

namespace parareal {

/// A callable `void f(T& u, double t0, double t1)` that advances the state u in place. `Extra` is `Poll&` if it takes a
/// Poll as its last argument, and otherwise nothing.
template <class F, class T, class... Extra>
concept InPlacePropagator = std::is_void_v<std::invoke_result_t<F&, T&, double, double, Extra...>>;
/// A callable `T f(const T& u, double t0, double t1)` that returns the advanced state. `Extra` is `Poll&` if it takes a
/// Poll as its last argument, and otherwise nothing.
template <class F, class T, class... Extra>
concept ReturningPropagator = std::is_convertible_v<std::invoke_result_t<F&, T&, double, double, Extra...>, T>;
/// A callable that advances one state, either in place or by returning the result.
template <class F, class T, class... Extra>
concept Propagator = InPlacePropagator<F, T, Extra...> || ReturningPropagator<F, T, Extra...>;

/// A callable `void f(std::span<T> u, std::span<const Slice> slices, Poll& poll)` that advances several states in
/// place, each over its own slice.
template <class F, class T>
concept BatchPropagator =
    !Propagator<F, T> && !Propagator<F, T, Poll&> && std::invocable<F&, std::span<T>, std::span<const Slice>, Poll&>;

/// A callable in any of the forms that `solve` accepts: for one state, with or without a Poll, or for a batch.
template <class F, class T>
concept AnyPropagator = Propagator<F, T> || Propagator<F, T, Poll&> || BatchPropagator<F, T>;

namespace detail {

/// Finds the type of the first parameter of a std::function, which for a propagator is its state. For any other type it
/// gives a mutable reference, which `loses_result` lets pass.
template <class Signature> struct FirstParameter { using type = int&; };
template <class R, class A, class... Rest> struct FirstParameter<std::function<R(A, Rest...)>> { using type = A; };

/// Detects a propagator whose work would be lost: it returns nothing, yet takes its state by value or by const
/// reference. Only plain functions and non-generic callables can be checked.
template <class F, class T> constexpr bool loses_result() {
  if constexpr ((InPlacePropagator<F, T> || InPlacePropagator<F, T, Poll&>)&&requires(F f) { std::function(f); }) {
    using Parameter = typename FirstParameter<decltype(std::function(std::declval<F>()))>::type;
    return std::is_same_v<Parameter, T> || std::is_same_v<Parameter, const T&>;
  }
  return false;
}

/// Advances one state over a slice, in place, whichever form the propagator has.
template <class T, class F> void advance(F& propagator, T& state, const Slice& slice, Poll& poll) {
  if constexpr (InPlacePropagator<F, T, Poll&>) {
    propagator(state, slice.start, slice.end, poll);
  } else if constexpr (ReturningPropagator<F, T, Poll&>) {
    state = T(propagator(state, slice.start, slice.end, poll));
  } else if constexpr (InPlacePropagator<F, T>) {
    propagator(state, slice.start, slice.end);
  } else if constexpr (ReturningPropagator<F, T>) {
    state = T(propagator(state, slice.start, slice.end));
  } else {
    propagator(std::span<T>(&state, 1), std::span<const Slice>(&slice, 1), poll);
  }
}

} // namespace detail
} // namespace parareal
