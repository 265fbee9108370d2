"""Plans a parallel `solve_ivp` with one loose sweep: where the slices lie, and which cheap method serves each."""

import dataclasses
from typing import Any, Optional

import numpy as np

from ._ivp_problem import ALWAYS_IMPLICIT, InitialValueProblem, Solution, integrate
from ._state import Array, Numbers

# The relative tolerance of the sweep. With a looser one, the first guess is often too far off to save anything.
LOOSE = 1e-4
STIFF = "stability limits the steps"
# An implicit sweep takes about so many Jacobians, and so many other calls of `fun`.
SWEEP_JACOBIANS, SWEEP_CALLS = 15, 300


@dataclasses.dataclass
class Plan:
    """The slices of a run, with the loose solution at their boundaries."""

    times: Numbers  # The boundaries, in the direction of the run.
    states: Array  # The loose solution at each boundary.
    first_steps: Numbers  # The step with which the sweep entered each slice.
    steps: Numbers  # The steps that the sweep took in each slice, which need not be whole.
    is_stiff: Array  # Whether the sweep took the implicit method in each slice.


def implicit_method(problem: InitialValueProblem) -> str:
    return "BDF" if np.iscomplexobj(problem.y0) else "Radau"


def watchful_rk45() -> Any:
    """Returns a subclass of RK45 that fails with the message STIFF once stability, and not accuracy, keeps limiting its steps."""

    class Watchful(integrate().RK45):  # type: ignore[misc]
        limited = 0.0

        def _step_impl(self) -> tuple[bool, Optional[str]]:
            if self.limited > 10:
                return False, STIFF
            outcome: tuple[bool, Optional[str]] = super()._step_impl()
            # The last two stages share their time, so their differences give the step times the largest eigenvalue. The method is stable up to 3.3.
            apart = np.linalg.norm(self.K[:6].T @ (self.B - np.append(self.A[5], 0)))
            self.limited = self.limited + 1 if np.linalg.norm(self.K[6] - self.K[5]) > 2.5 * apart else 0.8 * self.limited
            return outcome

    return Watchful


def stable_step(leg: Solution) -> float:
    """The step that stability allowed at the end of an explicit leg."""
    return float(np.mean(np.abs(np.diff(leg.t[-10:]))))


def implicit_sweep_pays(problem: InitialValueProblem, explicit_leg: Solution) -> bool:
    """Whether the rest of the span is cheaper with a loose implicit method than with the user's, which stability may hold back."""
    explicit_steps = abs(problem.t_span[1] - explicit_leg.t[-1]) / stable_step(explicit_leg)
    return problem.is_implicit or (np.size(problem.y0) <= 1000 and SWEEP_JACOBIANS * problem.jacobian_calls + SWEEP_CALLS < 6 * explicit_steps)


def sweep(problem: InitialValueProblem) -> list[Solution]:
    """Solves the whole span loosely, up to any terminal event. Returns an explicit leg, an implicit one, or both if stiffness sets in on the way."""
    start, end = map(float, problem.t_span)
    more = {"dense_output": True, "events": [event for event in problem.event_list if getattr(event, "terminal", False)] or None}
    legs, y = [], problem.y0
    if problem.name not in ALWAYS_IMPLICIT:
        legs.append(problem.solved_loosely(start, end, y, watchful_rk45(), LOOSE, **more))
        if legs[0].message != STIFF or not implicit_sweep_pays(problem, legs[0]):
            return legs
        start, y = legs[0].t[-1], legs[0].y[:, -1]
    return [*legs, problem.solved_loosely(start, end, y, implicit_method(problem), LOOSE, **more)]


def plan_from(problem: InitialValueProblem, legs: list[Solution], slices: int) -> Plan:
    """Cuts the sweep into slices on which the user's method should take equally many steps."""
    ends = np.concatenate([legs[0].t[:1], *(leg.t[1:] for leg in legs)])
    lengths = np.abs(np.diff(ends))
    leg_of_step = np.repeat(range(len(legs)), [leg.t.size - 1 for leg in legs])
    longest = np.full(lengths.size, float(problem.options.get("max_step", np.inf)))
    if len(legs) == 2 and not problem.is_implicit:  # Stability will go on limiting the user's method.
        longest[leg_of_step == 1] = min(longest[0], stable_step(legs[0]))
    steps = np.maximum((LOOSE / problem.accuracy) ** (1 / 5), lengths / longest)
    steps[-1] *= min(1, lengths[-1] / lengths[-2]) if lengths.size > 1 else 1  # The last step was cut short.
    reached = np.append(0, np.cumsum(steps))
    wanted = np.linspace(0, reached[-1], slices + 1)
    times = np.interp(wanted, reached, ends)
    step = np.minimum(np.searchsorted(reached, wanted, side="right") - 1, lengths.size - 1)
    states = np.array([legs[leg].sol(t) for leg, t in zip(leg_of_step[step], times)])
    states[0] = problem.y0
    is_stiff = (leg_of_step[step[1:]] == 1) | (problem.name in ALWAYS_IMPLICIT)
    return Plan(times, states, lengths[step[:-1]], np.diff(np.interp(wanted, reached, range(ends.size))), is_stiff)
