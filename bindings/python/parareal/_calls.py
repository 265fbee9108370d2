"""The functions that a user's solver may call while it runs."""

import contextlib
import threading
from collections.abc import Iterator
from typing import Any, Optional

from ._errors import InputError


class Listener:
    """Takes what a running solver reports. This class drops it all, and real and simulated runs each have a subclass."""

    def emit(self, t: float, values: Any) -> None:
        pass

    def emitting(self) -> bool:
        return False

    def poll(self, share_done: float) -> bool:
        return True

    def count_steps(self, steps: float) -> None:
        pass


class _Running(threading.local):
    listener: Optional[Listener] = None


_running = _Running()


@contextlib.contextmanager
def heard_by(listener: Listener) -> Iterator[None]:
    """Sends this thread's calls of the functions below to the listener."""
    outer, _running.listener = _running.listener, listener
    try:
        yield
    finally:
        _running.listener = outer


def emit(t: float, values: Any) -> None:
    """Hands over one row of output from within the fine solver: a time within its slice, and a number, an array or a state.

    The rows of each slice's last fine solve become `result.t` and `result.y`. On a cheaper rung of a `Stepper` or an `Adaptive`, it does nothing.
    """
    if _running.listener is None:
        raise InputError("emit was called outside the fine solver of a run, or on another thread; a solver that also runs alone can ask emitting first")
    if getattr(t, "size", 1) != 1:
        raise InputError(f"emit takes one time and then its values, but its first argument has the shape {getattr(t, 'shape', ())}")
    _running.listener.emit(float(t), values)


def emitting() -> bool:
    """Whether the running call is a fine solve whose rows may be kept. A solver can ask this before it spends work on its output."""
    return _running.listener is not None and _running.listener.emitting()


def poll(share_done: float) -> bool:
    """Lets messages move during a fine solve, of which the share from 0 to 1 is done. Outside a fine solve it does nothing.

    If it returns False, the result is no longer needed, and the solver should return at once. The coarse solver may run inside this call.
    """
    return _running.listener is None or _running.listener.poll(float(share_done))


def count_steps(steps: float) -> None:
    """Lets an adaptive solver report that it has taken so many more steps. The counts then place the slices, and `cost_step` is charged for each."""
    if _running.listener is not None:
        _running.listener.count_steps(float(steps))
