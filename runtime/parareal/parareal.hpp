// The library's main header. To integrate a problem in parallel over time, include it and call `solve`.
#pragma once

#include "parareal/run.hpp"
#include "parareal/self_check.hpp"

namespace parareal {

/// What `solve` returns: the state at the end time, together with the Report of the run.
template <class T> struct Result : Report {
  T state; ///< The solution at the end time. Every rank gets it.
  /// The time of each row that the fine solver has handed to `emit`, in order. Every rank gets all rows.
  std::vector<double> t{};
  std::vector<Vector> y{}; ///< The values of each row, as doubles.
};

/// Integrates from the state `initial` at the first of `times` to the last of `times`. Each pair of neighbouring times
/// bounds one slice. `fine` and `coarse` are the two solvers, or *propagators*, that advance a state over a slice.
/// All ranks must call this together, with the same arguments. On failure, all throw the same InputError or RunError.
/// propagator.hpp lists the forms that `fine` and `coarse` may take, and state.hpp lists the state types.
template <class T, class Fine, class Coarse>
[[nodiscard]] Result<T> solve(Communicators comms, const T& initial, const std::vector<double>& times, Fine fine,
                              Coarse coarse, const Options& options = {},
                              const std::type_identity_t<Hooks<T>>& hooks = {}) {
  if constexpr (detail::usable<T, Fine, Coarse>()) {
    detail::Adapter<T, Fine, Coarse> problem(initial, fine, coarse, hooks);
    Observer observer;
    if (hooks.observer) {
      observer = [&](const Vector& state, double time) { hooks.observer(problem.unpacked(state), time); };
    }
    SampleObserver on_rows;
    if (hooks.on_emit) {
      on_rows = [&](const Vector& rows) { for_each_row(rows, hooks.on_emit); };
    }
    Vector state = detail::packed(initial);
    Report report = run(comms, problem, state, times, options, observer, on_rows);
    Result<T> result{std::move(report), problem.unpacked(state)};
    for_each_row(std::exchange(result.emitted, {}), [&](double time, std::span<const double> values) {
      result.t.push_back(time);
      result.y.emplace_back(values.begin(), values.end());
    });
    return result;
  } else {
    return {{}, initial};
  }
}

/// Integrates with one solver, from which the library builds the cheaper ones. docs/reference/steppers.md says how. To
/// bring a coarse propagator all the same, pass the stepper as `fine` to the form above.
template <class T, class Advance>
[[nodiscard]] Result<T> solve(Communicators comms, const T& initial, const std::vector<double>& times,
                              Stepper<Advance> stepper, const Options& options = {},
                              const std::type_identity_t<Hooks<T>>& hooks = {}) {
  return solve(comms, initial, times, std::move(stepper), detail::NoCoarse{}, options, hooks);
}

/// Integrates with one adaptive solver, whose looser tolerances give the cheaper ones. docs/reference/adaptive.md says
/// how. The run may move the inner `times`, so that all slices cost the same.
template <class T, class Advance>
[[nodiscard]] Result<T> solve(Communicators comms, const T& initial, const std::vector<double>& times,
                              Adaptive<Advance> solver, const Options& options = {},
                              const std::type_identity_t<Hooks<T>>& hooks = {}) {
  return solve(comms, initial, times, std::move(solver), detail::NoCoarse{}, options, hooks);
}

/// Says whether `solve` would pay with these arguments, from at most as much work as `budget` fine solves of one slice.
/// All ranks must call this together, and they share the work. docs/reference/assessments.md explains the result.
template <class T, class Fine, class Coarse>
requires(!std::is_arithmetic_v<Coarse> && !std::is_base_of_v<Problem, T>) [[nodiscard]] Assessment
    assess(Communicators comms, const T& initial, const std::vector<double>& times, Fine fine, Coarse coarse,
           double budget, const Options& options = {}, const std::type_identity_t<Hooks<T>>& hooks = {}) {
  if constexpr (detail::usable<T, Fine, Coarse>()) {
    detail::Adapter<T, Fine, Coarse> problem(initial, fine, coarse, hooks);
    Options own = options;
    own.keep_times = own.keep_times || hooks.observer;
    return assess(comms, problem, detail::packed(initial), times, own, budget);
  } else {
    return {};
  }
}

/// Assesses a Stepper or an Adaptive solver, which needs no coarse solver.
template <class T, class Solver>
requires(detail::is_stepper<Solver> || detail::is_adaptive<Solver>) [[nodiscard]] Assessment
    assess(Communicators comms, const T& initial, const std::vector<double>& times, Solver solver, double budget,
           const Options& options = {}, const std::type_identity_t<Hooks<T>>& hooks = {}) {
  return assess(comms, initial, times, std::move(solver), detail::NoCoarse{}, budget, options, hooks);
}

} // namespace parareal
