#include "problems/nonlinear.hpp"

#include "parareal/errors.hpp"

#include <Eigen/LU>

namespace parareal {
namespace {

struct Brusselator {
  using State = Eigen::Vector2d;
  using Jacobian = Eigen::Matrix2d;
  static State rate(const State& u) {
    const double reaction = u[0] * u[0] * u[1];
    return {1 + reaction - 4 * u[0], 3 * u[0] - reaction};
  }
  static Jacobian jacobian(const State& u) {
    return Jacobian{{2 * u[0] * u[1] - 4, u[0] * u[0]}, {3 - 2 * u[0] * u[1], -u[0] * u[0]}};
  }
};

struct Lorenz {
  using State = Eigen::Vector3d;
  using Jacobian = Eigen::Matrix3d;
  static State rate(const State& u) {
    return {10 * (u[1] - u[0]), u[0] * (28 - u[2]) - u[1], u[0] * u[1] - 8 * u[2] / 3};
  }
  static Jacobian jacobian(const State& u) {
    return Jacobian{{-10, 10, 0}, {28 - u[2], -1, -u[0]}, {u[1], u[0], -8.0 / 3}};
  }
};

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

private:
  static void advance(Vector& values, const Slice& slice, const Stepping& stepping, Poll& poll) {
    const std::size_t steps_per_poll = (stepping.steps + 127) / 128; // a step costs less than a poll
    Eigen::Map<State> state(values.data());
    for (std::size_t step = 0; step < stepping.steps; ++step) {
      if (step > 0 && step % steps_per_poll == 0 &&
          !poll(static_cast<double>(step) / static_cast<double>(stepping.steps))) {
        return;
      }
      state = stepped(state, stepping.theta(), stepping.step(slice.end - slice.start));
    }
  }

  /// Where Newton's method fails, as it may from Parareal's rough early guesses, two half steps stand in.
  static State stepped(const State& from, double theta, double step, int halvings_left = 12) {
    const State known = from + (1 - theta) * step * System::rate(from);
    State state = from;
    for (int iteration = 0; iteration < 12; ++iteration) {
      const typename System::Jacobian slope = System::Jacobian::Identity() - theta * step * System::jacobian(state);
      const State change = slope.inverse() * (known + theta * step * System::rate(state) - state);
      state += change;
      if (change.norm() <= 1e-12 * (1 + state.norm())) {
        return state;
      }
    }
    if (halvings_left == 0) {
      throw RunError("Newton's method did not converge; use more steps or shorter slices");
    }
    return stepped(stepped(from, theta, step / 2, halvings_left - 1), theta, step / 2, halvings_left - 1);
  }

  Stepping fine_;
  Stepping coarse_;
};

} // namespace

NonlinearProblem brusselator(const Stepping& fine, const Stepping& coarse) {
  return {std::make_unique<ImplicitOde<Brusselator>>(fine, coarse), {0, 1}};
}

NonlinearProblem lorenz(const Stepping& fine, const Stepping& coarse) {
  return {std::make_unique<ImplicitOde<Lorenz>>(fine, coarse), {20, 5, -5}};
}

} // namespace parareal
