"""A user's arrays and functions, as the flat doubles that the kernel works on."""

import dataclasses
import datetime
import os
import traceback
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, Optional, Union

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._errors import InputError, error_for

Array = NDArray[Any]
Numbers = NDArray[np.float64]
Propagator = Callable[[Array, float, float], ArrayLike]
Coarser = Callable[[Array, float, float, int], ArrayLike]
Observer = Callable[[Array, float], object]
Norm = Callable[[Array], Any]
Option = Union[None, bool, int, float, str, "os.PathLike[str]", Mapping[int, float], Sequence[float]]


@dataclasses.dataclass(frozen=True)
class Stepper:
    """One solver that stands in for the fine and the coarse one. `advance(u, t0, t1, steps)` returns the state after that many equal steps.

    `steps` is their number on each slice of the solution that you want. The solver's `order` of accuracy, and the `least_steps` with which it
    is stable on a slice, are found if you leave them out.
    """

    advance: Callable[[Array, float, float, int], ArrayLike]
    steps: int
    order: Optional[int] = None
    least_steps: Optional[int] = None

    def __post_init__(self) -> None:
        if not callable(self.advance):
            raise InputError("a stepper needs a function advance(u, t0, t1, steps)")
        for name, value in (("steps", self.steps), ("order", self.order), ("least_steps", self.least_steps)):
            if (value is not None or name == "steps") and not (isinstance(value, (int, np.integer)) and 1 <= value <= 10**9):
                raise InputError(f"a stepper's {name} must be a whole number from 1 to 10**9, not {value!r}")

    def __call__(self, u: Array, t0: float, t1: float) -> ArrayLike:
        """Advances the state with all steps, as a fine solver."""
        return self.advance(u, t0, t1, int(self.steps))


def option_texts(options: Mapping[str, Option]) -> Iterator[tuple[str, str]]:
    """As the flags take them. `None` and `False` leave the default, and `True` gives "yes"."""
    for name, value in options.items():
        if isinstance(value, (bool, np.bool_)):
            yield from [(name, "yes")] if value else []
        elif isinstance(value, Mapping):
            yield from ((name, f"{key}={each}") for key, each in value.items())
        elif isinstance(value, (list, tuple)):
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
        raise InputError("times must be plain numbers in your propagators' unit, not dates or durations; "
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
    def __init__(self, initial: ArrayLike, fine: Propagator, coarse: Optional[Propagator], observer: Optional[Observer] = None,
                 norm: Optional[Norm] = None, coarser: Optional[Coarser] = None) -> None:
        if isinstance(initial, np.ma.MaskedArray):
            raise InputError("a masked array would lose its mask; pass its values")
        start = np.asarray(initial)
        if start.dtype.kind not in "biufc":
            raise InputError(f"the initial state must be an array of real or complex numbers, not of {start.dtype}")
        self.stepper = fine if isinstance(fine, Stepper) else None
        if not callable(fine) or not (callable(coarse) or (coarse is None and self.stepper)):
            raise InputError("the fine and the coarse propagator must be functions f(u, t0, t1); to bring only one solver, wrap it in parareal.Stepper")
        self.fine, self.coarse, self.observer, self.norm, self.coarser = fine, coarse, observer, norm, coarser
        self.shape = start.shape
        self.stored: np.dtype[Any] = np.dtype(np.complex128 if start.dtype.kind == "c" else np.float64)
        self.dtype = start.dtype if start.dtype.char in "fF" else self.stored
        self.initial = self.packed(start).copy()
        self.error: Optional[BaseException] = None

    def packed(self, state: ArrayLike) -> Numbers:
        array = np.asarray(state)
        if array.dtype.kind not in "biufc":
            raise TypeError(f"a propagator must return the new state, not {type(state).__name__}")
        if isinstance(state, np.ma.MaskedArray) and state.mask.any():
            raise ValueError("a propagator returned masked values, as numpy.ma does where a result is not defined")
        if array.shape != self.shape and (array.size != 1 or self.shape not in ((), (1,))):
            raise ValueError(f"a propagator returned the shape {array.shape}, but the state has {self.shape}")
        if array.dtype.kind == "c" and self.stored.kind != "c":
            raise TypeError("a propagator returned complex numbers, but the initial state is real; make that complex")
        return np.ascontiguousarray(array, dtype=self.stored).reshape(-1).view(np.float64)

    def unpacked(self, numbers: Numbers) -> Array:
        """A copy, which the user may change or keep."""
        return numbers.view(self.stored).reshape(self.shape).astype(self.dtype)

    def advanced(self, propagator: Callable[..., ArrayLike], numbers: Numbers, *arguments: float) -> Numbers:
        return self.packed(propagator(self.unpacked(numbers), *arguments))

    def observe(self, numbers: Numbers, time: float) -> int:
        if self.observer:
            self.observer(self.unpacked(numbers), time)
        return 0

    def measure(self, difference: Numbers) -> float:
        return float(self.norm(self.unpacked(difference))) if self.norm else 0.0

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
