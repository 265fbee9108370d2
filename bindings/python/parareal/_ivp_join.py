"""Joins the results of the slices of a parallel `solve_ivp` into SciPy's result object."""

import dataclasses
import pickle
from collections.abc import Iterable
from typing import Any

import numpy as np

from ._ivp_problem import InitialValueProblem, Solution, integrate
from ._state import Array, Numbers


@dataclasses.dataclass
class Part:
    """The last fine solve of one slice."""

    solution: Solution  # Its points leave out the slice's end, unless that ends the run.
    start: float
    first_state: Array
    last_state: Array  # It has a meaning only if the run goes on after the slice.


def as_numbers(value: Any) -> Numbers:
    """Stores any value in doubles, which the library only copies."""
    data = pickle.dumps(value)
    return np.frombuffer(data + bytes(-len(data) % 8))


def from_numbers(numbers: Numbers) -> Any:
    return pickle.loads(numbers.tobytes())


def mend_events(problem: InitialValueProblem, before: Part, after: Part) -> None:
    """The solution jumps by up to the tolerance between two slices, so an event right there may be found by both, or by neither."""
    seam, left, right = after.start, before.solution, after.solution
    for i, event in enumerate(problem.event_list):
        found = [bool((abs(times - seam) <= 1e-7 * abs(seam - before.start)).any()) for times in (left.t_events[i][-1:], right.t_events[i][:1])]
        old, new = (np.sign(problem.value_of(event, seam, y)) for y in (before.last_state, after.first_state))
        if all(found):
            right.t_events[i], right.y_events[i] = right.t_events[i][1:], right.y_events[i][1:]
        elif not any(found) and old * new < 0 and getattr(event, "direction", 0) * new >= 0:
            left.t_events[i], left.y_events[i] = np.append(left.t_events[i], seam), [*left.y_events[i], before.last_state]
            if getattr(event, "terminal", False):
                left.status, left.message = 1, "A termination event occurred."
    if left.status == 1 and seam in right.t[:1]:
        left.t, left.y = np.append(left.t, seam), np.column_stack([left.y, before.last_state])


def joined(problem: InitialValueProblem, rows: Iterable[Numbers]) -> Solution:
    """Joins the emitted parts, up to the first that has ended the run."""
    kept: list[Part] = []
    for part in map(from_numbers, rows):
        if kept and kept[-1].solution.status == 0:
            mend_events(problem, kept[-1], part)
        if kept and kept[-1].solution.status != 0:
            break
        kept.append(part)
    parts = [part.solution for part in kept]
    whole = type(parts[-1])(**parts[-1])
    whole.t, whole.y = np.concatenate([part.t for part in parts]), np.hstack([part.y for part in parts])
    for count in ("nfev", "njev", "nlu"):
        whole[count] = sum(part[count] for part in parts)
    for found in ("t_events", "y_events") if whole.t_events is not None else ():
        whole[found] = [np.array([each for part in lists for each in part]) for lists in zip(*(part[found] for part in parts))]
    if whole.sol is not None:
        ends = np.concatenate([parts[0].sol.ts[:1], *(part.sol.ts[1:] for part in parts)])
        whole.sol = integrate().OdeSolution(ends, [piece for part in parts for piece in part.sol.interpolants])
    return whole
