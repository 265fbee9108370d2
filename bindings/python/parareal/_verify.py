"""Checks a run against sequential stepping with the same fine solver, for `verify=True`."""

import time
from collections.abc import Mapping
from typing import Any

import numpy as np

from ._calls import Listener, heard_by
from ._problem import Option, Problem, is_yes
from ._state import Numbers, State


class Verifier:
    """Steps along on rank 0 as the problem's observer, and compares each slice end.

    An observer would keep an adaptive solver's slices from being moved. Such a run is stepped after its end, and only its end state is compared.
    """

    def __init__(self, problem: Problem, start: float, options: Mapping[str, Option]) -> None:
        self.error = self.seconds = 0.0
        self._problem, self._state, self._time = problem, problem.initial.copy(), start
        self._relative = float(str(options.get("relative_tolerance") or (problem.adaptive.tolerance if problem.adaptive else 0)))
        self._users_observer = problem.observer
        self._afterwards = bool(problem.adaptive and not problem.observer and not is_yes(str(options.get("keep_times"))))
        if not self._afterwards:
            problem.observer = self._observe

    def finish(self, record: Mapping[str, Any], end: Numbers) -> None:
        """Does the stepping that is left, on rank 0."""
        if self._afterwards:
            for t in record["times"]:
                self._step_to(t)
            self._compare(end)

    def add_to(self, record: dict[str, Any]) -> None:
        record["error_vs_sequential"] = self.error
        if not record["cost"]["imposed"]:
            record["sequential"] = {"seconds": self.seconds, "basis": "measured"}
        if self.error > 10 * record["tolerance"] and record["converged"] and not self._problem.adaptive:
            record["warnings"].append(f"the result is {self.error / record['tolerance']:.2g} tolerances from the sequential solution")

    def _observe(self, state: State, t: float) -> None:
        self._step_to(t)
        self._compare(self._problem.layout.packed(state))
        if self._users_observer:
            self._users_observer(state, t)

    def _step_to(self, t: float) -> None:
        if t != self._time:
            begin = time.perf_counter()
            with heard_by(Listener()):
                self._state = self._problem.advanced(self._problem.fine, self._state, self._time, t).copy()
            self.seconds += time.perf_counter() - begin
            self._time = t

    def _compare(self, numbers: Numbers) -> None:
        difference = numbers - self._state
        if self._problem.tolerances.size:
            difference /= np.maximum(self._problem.tolerances + self._relative * np.maximum(abs(numbers), abs(self._state)), np.finfo(float).tiny)
        self.error = float(np.max([self.error, self._problem.measure(difference)]))  # Unlike max, this keeps a NaN.
