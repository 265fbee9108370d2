"""A user's arrays and functions, as the flat doubles that the kernel works on."""

import dataclasses
import datetime
import os
import traceback
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, Optional, Union

import numpy as np
from numpy.typing import ArrayLike

from ._errors import InputError, error_for
from ._rows import value_in
from ._state import Numbers, State, layout_of

Propagator = Callable[[State, float, float], State]
Coarser = Callable[[State, float, float, int], State]
Observer = Callable[[State, float], object]
OnEmit = Callable[[float, Any], object]
Norm = Callable[[State], Any]
Option = Union[None, bool, int, float, str, "os.PathLike[str]", Mapping[Any, Any], Sequence[Any], Numbers]


@dataclasses.dataclass(frozen=True)
class Stepper:
    """One solver that stands in for the fine and the coarse one. `advance(u, t0, t1, steps)` returns the state after that many equal steps.

    `steps` is their number on each slice of the solution that you want. The solver's `order` of accuracy, and the `least_steps` with which it
    is stable on a slice, are found if you leave them out.
    """

    advance: Callable[[State, float, float, int], State]
    steps: int
    order: Optional[int] = None
    least_steps: Optional[int] = None

    def __post_init__(self) -> None:
        if not callable(self.advance):
            raise InputError("a stepper needs a function advance(u, t0, t1, steps)")
        for name, value in (("steps", self.steps), ("order", self.order), ("least_steps", self.least_steps)):
            if (value is not None or name == "steps") and not (isinstance(value, (int, np.integer)) and 1 <= value <= 10**9):
                raise InputError(f"a stepper's {name} must be a whole number from 1 to 10**9, not {value!r}")

    def __call__(self, u: State, t0: float, t1: float) -> State:
        """Advances the state with all steps, as a fine solver."""
        return self.advance(u, t0, t1, int(self.steps))


@dataclasses.dataclass(frozen=True)
class Adaptive:
    """One solver that chooses its own steps. `advance(u, t0, t1, tolerance)` returns the new state, to that relative tolerance.

    `tolerance` is that of the solution that you want, and looser ones give the cheaper solvers. The `loosest` is chosen if you leave it out.
    """

    advance: Callable[[State, float, float, float], State]
    tolerance: float
    loosest: Optional[float] = None

    def __post_init__(self) -> None:
        if not callable(self.advance):
            raise InputError("an adaptive solver needs a function advance(u, t0, t1, tolerance)")
        for name, value in (("tolerance", self.tolerance), ("loosest", self.loosest)):
            if (value is not None or name == "tolerance") and not (isinstance(value, (float, np.floating)) and 0 < value < 1):
                raise InputError(f"an adaptive solver's {name} is relative, and must be one number between 0 and 1, not {value!r}; "
                                 "tolerances by component go to solve, as tolerance=ARRAY")

    def __call__(self, u: State, t0: float, t1: float) -> State:
        """Advances the state with the full tolerance, as a fine solver."""
        return self.advance(u, t0, t1, float(self.tolerance))


def option_texts(options: Mapping[str, Option]) -> Iterator[tuple[str, str]]:
    """As the flags take them. `None` and `False` leave the default, and `True` gives "yes"."""
    for name, value in options.items():
        if isinstance(value, (bool, np.bool_)):
            yield from [(name, "yes")] if value else []
        elif isinstance(value, Mapping):
            yield from ((name, f"{key}={each}") for key, each in value.items())
        elif isinstance(value, (list, tuple, range)) or (isinstance(value, np.ndarray) and value.ndim == 1):
            yield name, ",".join(map(str, value))
        elif value is not None:
            yield name, os.fspath(value) if isinstance(value, os.PathLike) else str(value)


def is_yes(text: str) -> bool:
    return text.lower() in ("yes", "true", "on", "1")


def plain_times(times: ArrayLike) -> Numbers:
    """Converts times to doubles. It refuses those whose meaning NumPy's conversion would change, such as dates, which it counts in ticks."""
    given = np.asarray(times)
    with_unit = (np.datetime64, np.timedelta64, datetime.date, datetime.time, datetime.timedelta)
    if given.dtype.kind in "mM" or (given.dtype.kind == "O" and any(isinstance(each, with_unit) for each in given.flat)):
        raise InputError("times must be plain numbers in your solvers' unit, not dates or durations; "
                         "for the seconds since the first, pass (times - times[0]) / numpy.timedelta64(1, 's')")
    if given.dtype.kind == "c" or np.ma.is_masked(times):  # type: ignore[no-untyped-call]
        raise InputError("times must be real numbers, and none may be masked")
    return given.astype(np.float64, order="C")


def boundaries(times: ArrayLike) -> Numbers:
    values = plain_times(times)
    if values.ndim != 1 or values.size < 2:
        raise InputError("times must list the slices' boundaries, such as numpy.linspace(start, end, slices + 1)")
    return values


class Problem:
    """The user's initial state, solvers and hooks, with the first exception that any of them raises."""

    def __init__(self, initial: State, fine: Propagator, coarse: Optional[Propagator], observer: Optional[Observer] = None,
                 norm: Optional[Norm] = None, coarser: Optional[Coarser] = None, on_emit: Optional[OnEmit] = None) -> None:
        self.layout = layout_of(initial)
        self.stepper = fine if isinstance(fine, Stepper) else None
        self.adaptive = fine if isinstance(fine, Adaptive) else None
        if not callable(fine) or not (callable(coarse) or (coarse is None and (self.stepper or self.adaptive))):
            raise InputError("the fine and the coarse solver must be functions f(u, t0, t1); "
                             "to bring only one solver, wrap it in parareal.Stepper or parareal.Adaptive")
        self.fine, self.coarse, self.observer, self.norm, self.coarser, self.on_emit = fine, coarse, observer, norm, coarser, on_emit
        self.initial = self.layout.packed(initial).copy()
        self.tolerances: Numbers = np.empty(0)  # It stays empty unless there are tolerances by component.
        self.error: Optional[BaseException] = None

    def take_tolerances(self, options: dict[str, Option]) -> None:
        """Moves a `tolerance` that is more than one number from the options into `tolerances`."""
        given = options.get("tolerance")
        if isinstance(given, (Mapping, list, tuple)) or (not isinstance(given, str) and np.ndim(given) > 0):  # type: ignore[arg-type]
            self.tolerances = self.layout.tolerances(options.pop("tolerance"))

    def advanced(self, propagator: Callable[..., State], numbers: Numbers, *arguments: float) -> Numbers:
        return self.layout.packed(propagator(self.layout.unpacked(numbers), *arguments))

    def observe(self, numbers: Numbers, time: float) -> int:
        if self.observer:
            self.observer(self.layout.unpacked(numbers), time)
        return 0

    def show_row(self, row: Numbers, time: float) -> int:
        if self.on_emit:
            self.on_emit(time, value_in(row, self.layout))
        return 0

    def measure(self, difference: Numbers) -> float:
        return float(self.norm(self.layout.unpacked(difference))) if self.norm else float(np.abs(difference).max(initial=0))

    def note(self, error: BaseException) -> str:
        """Keeps a callback's exception, and returns its message for the other ranks."""
        self.error = self.error if self.interrupted() else error
        return self._message_of(error)

    def interrupted(self) -> bool:
        """By Ctrl-C or sys.exit. The kernel outlives some failures of G, so every later call must fail too."""
        return self.error is not None and not isinstance(self.error, Exception)

    def failure(self, status: int, message: str) -> BaseException:
        """The callback's own exception, if that is what ended the run."""
        if self.error is None:
            return error_for(status, message)
        where, found, _ = message.partition(f"{type(self.error).__name__}: {self.error}")
        if not found and not self.interrupted():
            return error_for(status, message)
        if not self.interrupted() and hasattr(self.error, "add_note"):
            self.error.add_note(f"parareal: {where.rstrip(': ')} this")
        return self.error

    @staticmethod
    def _message_of(error: BaseException) -> str:
        return f"{type(error).__name__}: {error}\n{''.join(traceback.format_tb(error.__traceback__)).rstrip()}"
