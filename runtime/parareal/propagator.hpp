// The forms that a user's propagator may take, and one way to call them all.
#pragma once

#include "parareal/problem.hpp"

#include <concepts>
#include <type_traits>

namespace parareal {

/// `void f(T& u, double t0, double t1)` advances u in place; `T f(const T& u, double t0, double t1)` returns it.
/// `Extra` is `Poll&` for a propagator that takes one as its last argument.
template <class F, class T, class... Extra>
concept InPlacePropagator = std::is_void_v<std::invoke_result_t<F&, T&, double, double, Extra...>>;
template <class F, class T, class... Extra>
concept ReturningPropagator = std::is_convertible_v<std::invoke_result_t<F&, T&, double, double, Extra...>, T>;
template <class F, class T, class... Extra>
concept Propagator = InPlacePropagator<F, T, Extra...> || ReturningPropagator<F, T, Extra...>;

/// `void f(std::span<T> u, std::span<const Slice> slices, Poll& poll)` advances several slices in place.
template <class F, class T>
concept BatchPropagator =
    !Propagator<F, T> && !Propagator<F, T, Poll&> && std::invocable<F&, std::span<T>, std::span<const Slice>, Poll&>;

template <class F, class T>
concept AnyPropagator = Propagator<F, T> || Propagator<F, T, Poll&> || BatchPropagator<F, T>;

namespace detail {

/// The state parameter of a plain function or non-generic lambda; otherwise a mutable reference.
template <class Signature> struct FirstParameter { using type = int&; };
template <class R, class A, class... Rest> struct FirstParameter<std::function<R(A, Rest...)>> { using type = A; };

/// Whether f returns nothing yet cannot change its state: it takes it by value or by const reference.
template <class F, class T> constexpr bool loses_result() {
  if constexpr ((InPlacePropagator<F, T> || InPlacePropagator<F, T, Poll&>)&&requires(F f) { std::function(f); }) {
    using Parameter = typename FirstParameter<decltype(std::function(std::declval<F>()))>::type;
    return std::is_same_v<Parameter, T> || std::is_same_v<Parameter, const T&>;
  }
  return false;
}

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
