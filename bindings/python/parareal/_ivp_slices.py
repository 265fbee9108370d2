"""Solves the slices of a parallel `solve_ivp`."""

import dataclasses
from typing import Any, Optional

import numpy as np

from ._calls import count_steps, emit, emitting
from ._ivp_join import Part, as_numbers
from ._ivp_problem import InitialValueProblem
from ._ivp_sweep import LOOSE, Plan, implicit_method
from ._ivp_tangent import as_real, tangent
from ._state import Array, Numbers

# A slice's tangent is trusted while no component changes by more than this share of its size, at either end.
TRUSTED_CHANGE = 0.1
# A tangent is found anew once its slice's start has changed by this share of its size.
STALE_CHANGE = 1e-5
# A tangent that takes more calls of `fun` than the fine solve does is kept until the start has changed by this share.
STALE_CHANGE_IF_COSTLY = 0.03


@dataclasses.dataclass
class Linearisation:
    """What a slice's last fine solve has shown of the solutions near it."""

    start: Array
    end: Array
    coarse: Array  # The coarse solver's result for `start`.
    found_at: Array  # The start for which the tangent was found.
    sizes: Numbers  # The size of each real number within the slice.
    tangent: Numbers

    def change_from(self, start: Array, y: Array) -> Numbers:
        return np.asarray(as_real(y - start) / self.sizes)


class SliceSolver:
    """The adaptive solver that the library is given, and its coarse solver if the state is small.

    Its state is SciPy's with one number more, which is 1 after a terminal event or a failure. Later slices then have nothing to do.
    Its times are SciPy's, or their negatives for a backward run, so that they increase. Each fine solve emits its `Part` as one row.
    """

    def __init__(self, problem: InitialValueProblem, plan: Plan, linearises: bool) -> None:
        self._problem, self._plan, self._linearises = problem, plan, linearises
        self._sign = np.sign(plan.times[-1] - plan.times[0])
        self._t_eval = None if problem.t_eval is None else np.asarray(problem.t_eval, dtype=float)
        self._linearisations: dict[int, Linearisation] = {}
        self._last_coarse: dict[int, tuple[Array, Array]] = {}
        self.times = self._sign * plan.times
        self.initial = np.append(plan.states[0], 0)

    def advance(self, u: Array, t0: float, t1: float, tolerance: Optional[float] = None) -> Array:
        """Crosses one slice. Without a tolerance, it is the coarse solver."""
        y, index, calls = u[:-1], int(np.searchsorted(self.times, t0)), self._problem.calls
        if u[-1].real > 0.5:
            new = np.append(y, 1)
        elif emitting():
            new = self._fine(y, index)
        else:
            new = np.append(self._loose(y, index, tolerance) if tolerance else self._coarse(y, index), 0)
        count_steps(self._problem.calls - calls)
        return new

    def _loose(self, y: Array, index: int, tolerance: float) -> Array:
        plan = self._plan
        start, end = plan.times[index:index + 2]
        if index + 2 == plan.times.size or (tolerance == LOOSE and np.array_equal(y, plan.states[index])):
            return np.asarray(plan.states[index + 1])  # The sweep has solved this already, or no slice needs the result.
        method = implicit_method(self._problem) if plan.is_stiff[index] else "RK45"
        solution = self._problem.solved_loosely(start, end, y, method, tolerance, first_step=min(plan.first_steps[index], abs(end - start)) or None)
        return np.asarray(solution.y[:, -1] if solution.success else plan.states[index + 1])

    def _coarse(self, y: Array, index: int) -> Array:
        """Follows the tangent of the last fine solve, which needs no call of `fun`, and far from that a loose solve.

        The library uses only the difference from the result for the last fine solve's start, so a new tangent keeps that result.
        """
        known = self._linearisations.get(index)
        if known is None:
            new = self._loose(y, index, LOOSE)
        else:
            change = known.change_from(known.start, y)
            response = known.tangent @ change
            trusted = max(abs(change).max(), abs(response).max()) < TRUSTED_CHANGE
            new = known.coarse + ((response * known.sizes).view(y.dtype) if trusted else self._loose(y, index, LOOSE) - known.end)
        self._last_coarse[index] = (y, new)
        return new

    def _fine(self, y: Array, index: int) -> Array:
        start, end = self._plan.times[index:index + 2]
        is_last = index + 2 == self.times.size
        end = self._problem.t_span[1] if is_last else end  # The plan may end at a terminal event, which it knows only roughly.
        own: Optional[Array] = None
        if self._t_eval is not None:
            first, after = np.searchsorted(self._sign * self._t_eval, self.times[index:index + 2])
            own = self._t_eval[first:] if is_last else np.append(self._t_eval[first:after], end)
        linearises, calls = self._linearises and index > 0 and not is_last, self._problem.calls
        solution = self._problem.solved_finely(start, end, y, own, dense=linearises, stiff=self._plan.is_stiff[index])
        solution.t, solution.y = np.asarray(solution.t, dtype=float), np.reshape(solution.y, (y.size, -1))
        new = np.append(self._plan.states[index + 1], 1)
        if solution.status == 0 and not is_last:
            new = np.append(solution.y[:, -1], 0)
            solution.t, solution.y = solution.t[:-1], solution.y[:, :-1]  # The next slice begins with this point.
            if linearises:
                self._linearise(index, y, new[:-1], solution.sol, self._problem.calls - calls)
        solution.sol = solution.sol if self._problem.dense_output else None
        emit(self.times[index], as_numbers(Part(solution, start, y, new[:-1])))
        return new

    def _linearise(self, index: int, start: Array, end: Array, solution: Any, fine_calls: int) -> None:
        """Notes a fine solve from `start` to `end`, and finds the slice's tangent unless the one that it has is still good."""
        last = self._last_coarse.get(index)
        coarse = last[1] if last and np.array_equal(last[0], start) else self._coarse(start, index)
        steps = int(np.ceil(self._plan.steps[index]))
        known = self._linearisations.get(index)
        stale_change = STALE_CHANGE_IF_COSTLY if 3 * steps * as_real(start).size > fine_calls else STALE_CHANGE
        if known and abs(known.change_from(known.found_at, start)).max() < stale_change:
            known.start, known.end, known.coarse = start, end, coarse
            return
        times = np.interp(np.linspace(0, solution.ts.size - 1, steps + 1), range(solution.ts.size), solution.ts)
        sizes = np.maximum(abs(solution(np.linspace(times[0], times[-1], 5))).max(axis=1), self._problem.atol / self._problem.accuracy ** 0.5)
        sizes = np.repeat(np.where(sizes > 0, sizes, 1), start.itemsize // 8)
        self._linearisations[index] = Linearisation(start, end, coarse, start, sizes, tangent(self._problem.rate, solution, times, sizes))
