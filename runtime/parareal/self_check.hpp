// Tests a user's solvers and state arithmetic for faults that would make Parareal return a wrong answer.
#pragma once

#include "parareal/adapter.hpp"

namespace parareal {

/// The part of `self_check` that works on any Problem. On one slice, it tests that both solvers give finite and
/// repeatable results, that the fine solver can be restarted midway, that the coarse solver is stable, and that the
/// correction and the norm are sound. It returns one sentence for each fault.
[[nodiscard]] std::vector<std::string> check_problem(Problem& problem, const Vector& initial, const Slice& slice);

/// Tries both propagators on the slice from `start` to `end`, and returns one sentence for each fault that it finds.
/// The list is empty if all is well. It needs no MPI, but if the state is distributed in space, all ranks of the space
/// communicator must call it together.
template <class T, class Fine, class Coarse>
[[nodiscard]] std::vector<std::string> self_check(const T& initial, double start, double end, Fine fine, Coarse coarse,
                                                  const std::type_identity_t<Hooks<T>>& hooks = {}) {
  std::vector<std::string> faults;
  if constexpr (detail::usable<T, Fine, Coarse>()) {
    const Slice slice{0, start, end};
    const Vector numbers = detail::packed(initial);
    NoPoll poll;
    detail::Adapter<T, Fine, Coarse> problem(initial, fine, coarse, hooks);
    const auto check = [&]<class F>(F& propagator, const std::string& name) {
      const detail::SolverCall call(problem, detail::SolverCall::Role::rung); // check_problem looks at the rows.
      T state = initial;
      if constexpr (ReturningPropagator<F, T> || ReturningPropagator<F, T, Poll&>) {
        if constexpr (ReturningPropagator<F, T>) {
          (void)propagator(state, start, end);
        } else {
          (void)propagator(state, start, end, poll);
        }
        if (detail::packed(state) != numbers) {
          faults.push_back("the " + name + " solver returns a state but also changes its input");
        }
        state = initial;
      }
      detail::advance(propagator, state, slice, poll);
      if (detail::packed(initial) != numbers) {
        faults.push_back("the " + name + " solver changes its input: copies of the state share their data");
        return;
      }
      // Another rank unpacks into a copy of the initial state, and must then get the same next step.
      const Vector sent = detail::packed(state);
      if (sent.size() != numbers.size() || !all_finite(sent)) {
        return; // check_problem reports a changed size or a NaN.
      }
      T received = initial;
      T twin = state;
      StateTraits<T>::unpack(sent, received);
      const bool intact = detail::packed(received) == sent;
      for (T* each : {&state, &twin, &received}) {
        detail::advance(propagator, *each, slice, poll);
      }
      const Vector next = detail::packed(state);
      if (!intact || (detail::packed(twin) == next && detail::packed(received) != next)) {
        faults.push_back("the state does not survive transfer after the " + name +
                         " solver: pack and unpack lose something that it needs");
      }
    };
    try {
      check(fine, "fine");
      check(coarse, "coarse");
      for (std::string& fault : check_problem(problem, numbers, slice)) {
        faults.push_back(std::move(fault));
      }
    } catch (const std::exception& error) {
      faults.push_back(std::string("a solver failed: ") + error.what());
    }
  }
  return faults;
}

/// Tries a stepper in the same way, and also tests that it uses its step count.
template <class T, class Advance>
[[nodiscard]] std::vector<std::string> self_check(const T& initial, double start, double end, Stepper<Advance> stepper,
                                                  const std::type_identity_t<Hooks<T>>& hooks = {}) {
  return self_check(initial, start, end, std::move(stepper), detail::NoCoarse{}, hooks);
}

/// Tries an adaptive solver in the same way, and also tests that it uses its tolerance.
template <class T, class Advance>
[[nodiscard]] std::vector<std::string> self_check(const T& initial, double start, double end, Adaptive<Advance> solver,
                                                  const std::type_identity_t<Hooks<T>>& hooks = {}) {
  return self_check(initial, start, end, std::move(solver), detail::NoCoarse{}, hooks);
}

} // namespace parareal
