// Fine and coarse solvers for small autonomous systems of ordinary differential equations, such as Lorenz's.
#pragma once

#include "numerics/schemes/discretised_problem.hpp"
#include "parareal/errors.hpp"

#include <Eigen/LU>

namespace parareal {

/// The Parareal problem for a small autonomous system u' = rate(u). Both solvers take diagonally implicit Runge–Kutta
/// steps with Newton's method. `System` provides the Eigen types `State` and `Jacobian`, the static functions `rate`
/// and `jacobian`, and the default `initial` values.
template <class System> class ImplicitOde final : public DiscretisedProblem {
  using State = typename System::State;

public:
  using DiscretisedProblem::DiscretisedProblem;

  /// Advances the one given state over its slice with the fine steps, and returns early if `poll` says so.
  void fine(std::span<Vector* const> states, std::span<const Slice> slices, Poll& poll) override {
    advance(*states[0], slices[0], discretisation().fine, poll);
  }
  void advance_coarsely(Vector& state, const Slice& interval, const CoarseSolve& solve) override {
    NoPoll poll;
    advance(state, interval, discretisation().for_solve(solve).coarse, poll);
  }

  /// Returns the Jacobians at 16 points of a rough solution from `initial` over `duration`, to predict convergence.
  static std::vector<Eigen::MatrixXd> jacobians_along(const Vector& initial, double duration) {
    constexpr int points = 16;
    constexpr int steps = 32;
    std::vector<Eigen::MatrixXd> jacobians;
    State state = Eigen::Map<const State>(initial.data());
    for (int point = 0; point < points && state.allFinite(); ++point) {
      jacobians.emplace_back(System::jacobian(state));
      // These steps are linearly implicit, so there is no Newton iteration that could fail.
      for (int step = 0; step < steps; ++step) {
        const double length = duration / (points * steps);
        state += length * (System::Jacobian::Identity() - length / 2 * System::jacobian(state)).inverse() *
                 System::rate(state);
      }
    }
    return jacobians;
  }

private:
  /// Advances `values` over the slice with the given scheme and number of steps. It polls up to 128 times, and leaves
  /// the slice unfinished if a poll returns false.
  static void advance(Vector& values, const Slice& slice, const Stepping& stepping, Poll& poll) {
    const std::size_t steps_per_poll = (stepping.steps + 127) / 128; // A step costs less than a poll.
    Eigen::Map<State> state(values.data());
    for (std::size_t step = 0; step < stepping.steps; ++step) {
      if (step > 0 && step % steps_per_poll == 0 &&
          !poll(static_cast<double>(step) / static_cast<double>(stepping.steps))) {
        return;
      }
      state = stepped(state, stepping.scheme, stepping.step(slice.end - slice.start));
    }
  }

  /// Returns the state one time step of length `step` after `from`. Where Newton's method fails, as it may from
  /// Parareal's rough early guesses, it takes two half steps instead. Throws RunError once no halvings are left.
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

  /// Solves state = known + weight × rate(state) by Newton's method, from the guess in `state`. Returns whether it
  /// converged.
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
};

} // namespace parareal
