// Defines how a user's state type maps to the doubles that the library adds, compares and sends.
#pragma once

#include <complex>
#include <concepts>
#include <cstddef>
#include <span>
#include <type_traits>

namespace parareal {

/// Converts a state to and from doubles. Specialize this for a state type of your own:
///
///     static std::size_t size(const T& state);                      // how many doubles it takes
///     static void pack(const T& state, std::span<double> out);
///     static void unpack(std::span<const double> in, T& state);     // `state` is a copy of the initial state
///
/// States are added number by number. If that is wrong for yours, also give
///
///     static T correct(const T& fine, const T& coarse_new, const T& coarse_old);  // fine + (new − old)
template <class T> struct StateTraits {};

/// A type that can hold the solution at one time: it can be copied, and StateTraits is defined for it.
template <class T>
concept State = std::copyable<T> && requires(const T& state, T& target, std::span<double> numbers) {
  { StateTraits<T>::size(state) } -> std::convertible_to<std::size_t>;
  StateTraits<T>::pack(state, numbers);
  StateTraits<T>::unpack(numbers, target);
};

/// A real number is a state of one double.
template <class T>
requires std::same_as<T, double> || std::same_as<T, float>
struct StateTraits<T> {
  static std::size_t size(const T& /*state*/) { return 1; }
  static void pack(const T& state, std::span<double> out) { out[0] = state; }
  static void unpack(std::span<const double> in, T& state) { state = static_cast<T>(in[0]); }
};

/// A complex number is a state of two doubles: its real part, and then its imaginary part.
template <class T> struct StateTraits<std::complex<T>> {
  static std::size_t size(const std::complex<T>& /*state*/) { return 2; }
  static void pack(const std::complex<T>& state, std::span<double> out) {
    out[0] = state.real();
    out[1] = state.imag();
  }
  static void unpack(std::span<const double> in, std::complex<T>& state) {
    state = {static_cast<T>(in[0]), static_cast<T>(in[1])};
  }
};

namespace detail {
/// The type of the elements that a container's `data()` points to.
template <class T> using ElementOf = std::remove_cvref_t<decltype(*std::declval<T&>().data())>;

/// A container that has `data()` and `size()`, and whose elements are themselves states.
template <class T>
concept Contiguous = requires(T& container) {
  { container.size() } -> std::integral;
  requires State<ElementOf<T>>;
};
} // namespace detail

/// A container of states is a state too, and is packed element after element. It must have `data()` and `size()`, as
/// std::vector, std::array and Eigen's dense matrices and arrays do.
template <detail::Contiguous T> struct StateTraits<T> {
  using Element = StateTraits<detail::ElementOf<T>>;

  static std::size_t size(const T& state) {
    std::size_t total = 0;
    for (const auto& element : elements(state)) {
      total += Element::size(element);
    }
    return total;
  }
  static void pack(const T& state, std::span<double> out) {
    for (const auto& element : elements(state)) {
      Element::pack(element, out.first(Element::size(element)));
      out = out.subspan(Element::size(element));
    }
  }
  static void unpack(std::span<const double> in, T& state) {
    for (auto& element : elements(state)) {
      Element::unpack(in.first(Element::size(element)), element);
      in = in.subspan(Element::size(element));
    }
  }

private:
  static auto elements(auto& state) { return std::span(state.data(), static_cast<std::size_t>(state.size())); }
};

} // namespace parareal
