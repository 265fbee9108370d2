// A small autonomous system u' = rate(u), stepped implicitly with Newton's method.
#pragma once

#include "numerics/schemes/stepping.hpp"
#include "parareal/errors.hpp"
#include "parareal/problem.hpp"

#include <Eigen/Eigenvalues>
#include <Eigen/LU>

namespace parareal {

/// `System` has the Eigen types `State` and `Jacobian`, the functions `rate` and `jacobian`, and `initial` values.
template <class System> class ImplicitOde final : public Problem {
  using State = typename System::State;

public:
  ImplicitOde(const Stepping& fine, const Stepping& coarse) : fine_(fine), coarse_(coarse) {}

  void fine(std::span<Vector* const> states, std::span<const Slice> slices, Poll& poll) override {
    advance(*states[0], slices[0], fine_, poll);
  }
  void coarse(Vector& state, const Slice& slice) override {
    NoPoll poll;
    advance(state, slice, coarse_, poll);
  }

  /// How the modes decay and turn, at some points of a rough solution. Growth does not last, so it counts as none.
  static std::vector<std::complex<double>> rates_along(const Vector& initial, double duration) {
    constexpr int points = 16;
    constexpr int steps = 32;
    std::vector<std::complex<double>> rates;
    State state = Eigen::Map<const State>(initial.data());
    for (int point = 0; point < points && state.allFinite(); ++point) {
      const Eigen::MatrixXd jacobian = System::jacobian(state);
      const Eigen::VectorXcd values = jacobian.eigenvalues();
      for (const std::complex<double> value : values) {
        rates.emplace_back(std::max(-value.real(), 0.0), value.imag());
      }
      for (int step = 0; step < steps; ++step) { // linearly implicit, so that it cannot fail
        const double length = duration / (points * steps);
        state += length * (System::Jacobian::Identity() - length / 2 * System::jacobian(state)).inverse() *
                 System::rate(state);
      }
    }
    return rates;
  }

private:
  static void advance(Vector& values, const Slice& slice, const Stepping& stepping, Poll& poll) {
    const std::size_t steps_per_poll = (stepping.steps + 127) / 128; // a step costs less than a poll
    Eigen::Map<State> state(values.data());
    for (std::size_t step = 0; step < stepping.steps; ++step) {
      if (step > 0 && step % steps_per_poll == 0 &&
          !poll(static_cast<double>(step) / static_cast<double>(stepping.steps))) {
        return;
      }
      state = stepped(state, stepping.scheme, stepping.step(slice.end - slice.start));
    }
  }

  /// Where Newton's method fails, as it may from Parareal's rough early guesses, two half steps stand in.
  static State stepped(const State& from, const Scheme& scheme, double step, int halvings_left = 12) {
    std::array<State, Scheme::most_stages> rates;
    State state = from;
    for (std::size_t i = 0; i < scheme.stages; ++i) {
      State known = from;
      for (std::size_t j = 0; j < i; ++j) {
        known += scheme.a[i][j] * step * rates[j];
      }
      if (scheme.a[i][i] != 0 && !solve_stage(state, known, scheme.a[i][i] * step)) {
        if (halvings_left == 0) {
          throw RunError("Newton's method did not converge; use more steps or shorter slices");
        }
        return stepped(stepped(from, scheme, step / 2, halvings_left - 1), scheme, step / 2, halvings_left - 1);
      }
      rates[i] = System::rate(state);
    }
    return state;
  }

  /// state = known + weight × rate(state), from the given guess.
  static bool solve_stage(State& state, const State& known, double weight) {
    for (int iteration = 0; iteration < 12; ++iteration) {
      const typename System::Jacobian slope = System::Jacobian::Identity() - weight * System::jacobian(state);
      const State change = slope.inverse() * (known + weight * System::rate(state) - state);
      state += change;
      if (change.norm() <= 1e-12 * (1 + state.norm())) {
        return true;
      }
    }
    return false;
  }

  Stepping fine_;
  Stepping coarse_;
};

} // namespace parareal
