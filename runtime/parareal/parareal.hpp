// Parallel-in-time integration: include this and call `solve`.
#pragma once

#include "parareal/run.hpp"
#include "parareal/self_check.hpp"

namespace parareal {

template <class T> struct Result : Report {
  T state; ///< at the end time, on every rank
};

/// Integrates from the first of `times` to the last; each pair of neighbours bounds a slice.
/// Collective: all ranks pass the same arguments. On failure all of them throw the same InputError or RunError.
/// propagator.hpp lists the forms that `fine` and `coarse` may take, and state.hpp the state types.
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
    Vector state = detail::packed(initial);
    Report report = run(comms, problem, state, times, options, observer);
    return {std::move(report), problem.unpacked(state)};
  } else {
    return {{}, initial};
  }
}

} // namespace parareal
