"""Simulated runs: the command runs the kernel under SMPI, and that asks this interpreter for each callback.

remote.cpp is the other end, and describes the messages.
"""

import enum
import select
import socket
import struct
import time
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, Optional

import numpy as np
from numpy.typing import ArrayLike

from ._calls import Listener, heard_by
from ._command import ask, scratch_folder
from ._document import PathLike
from ._installation import part
from ._problem import Coarser, Norm, Observer, OnEmit, Problem, Propagator, boundaries, is_yes
from ._result import Result, warn_of
from ._rows import row_of, times_and_values
from ._state import Numbers, State
from ._verify import Verifier

Call = enum.IntEnum("Call", "describe fine coarse coarser observer norm result steps within rows", start=0)
Deed = enum.IntEnum("Deed", "emit poll count finish", start=0)


class Script(Listener):
    """Writes down what one call of a solver does and when, for the simulated rank to act out."""

    def __init__(self, problem: Problem, is_fine: bool) -> None:
        self._problem, self._is_fine = problem, is_fine
        self._numbers = bytearray()
        self._since = time.perf_counter()

    def emit(self, t: float, values: Any) -> None:
        self._add(Deed.emit, t, row_of(values, self._problem.layout).tobytes())

    def emitting(self) -> bool:
        return self._is_fine

    def poll(self, share_done: float) -> bool:
        self._add(Deed.poll, share_done)
        return True  # The whole result is computed in any case, and the simulated rank may then drop it.

    def count_steps(self, steps: float) -> None:
        self._add(Deed.count, steps)

    def ending_with(self, state: Numbers) -> Numbers:
        self._add(Deed.finish, 0, state.tobytes())
        return np.frombuffer(self._numbers)

    def _add(self, deed: Deed, argument: float, values: bytes = b"") -> None:
        now = time.perf_counter()
        self._numbers += struct.pack("4d", deed, 2 + len(values) // 8, now - self._since, argument) + values
        self._since = now


class Server:
    """Answers the simulated ranks' requests."""

    def __init__(self, problem: Problem, times: Numbers, keep_times: bool, imposed: bool, slices_at_once: int) -> None:
        self.problem, self.times, self.keep_times, self.imposed, self.slices_at_once = problem, times, keep_times, imposed, slices_at_once
        self.end = problem.initial
        self.emitted: Numbers = np.empty(0)
        self._last: dict[tuple[float, ...], tuple[Numbers, Numbers]] = {}

    def answer(self, call: Call, state: Numbers, t0: float, t1: float, level: float) -> ArrayLike:
        problem = self.problem
        if call == Call.describe:
            return self._description()
        if call == Call.fine:
            return self._script_of(problem.fine, state, t0, t1, is_fine=True)
        if call == Call.coarse and problem.coarse is not None:
            return self._recalled(problem.coarse, state, t0, t1)
        if call == Call.steps and problem.stepper:
            return self._recalled(problem.stepper.advance, state, t0, t1, int(level))
        if call == Call.within and problem.adaptive:
            return self._recalled(problem.adaptive.advance, state, t0, t1, level)
        if call == Call.coarser and problem.coarser:
            return self._script_of(problem.coarser, state, t0, t1, int(level))
        if call == Call.norm:
            return [problem.measure(state)]
        if call == Call.observer:
            problem.observe(state, t0)
        if call == Call.rows and problem.on_emit:
            for t, values in zip(*times_and_values(state, problem.layout)):
                problem.on_emit(float(t), values)
        elif call == Call.rows:
            self.emitted = state
        if call == Call.result:
            self.end = state
        return []

    def _description(self) -> Numbers:
        """The four rows that `Job` in remote.cpp reads."""
        problem = self.problem
        stepper, adaptive = problem.stepper, problem.adaptive
        facts = [*(hook is not None for hook in (problem.observer, problem.norm, problem.coarser, problem.coarse, problem.on_emit)), self.keep_times,
                 *([stepper.steps, stepper.order or 0, stepper.least_steps or 0] if stepper else [0, 0, 0]),
                 *([adaptive.tolerance, adaptive.loosest or 0] if adaptive else [0, 0])]
        return np.concatenate([np.append([0, len(row)], row) for row in (np.array(facts), problem.initial, self.times, problem.tolerances)])

    def _script_of(self, solver: Callable[..., State], state: Numbers, *arguments: float, is_fine: bool = False) -> Numbers:
        script = Script(self.problem, is_fine)
        with heard_by(script):
            return script.ending_with(self.problem.advanced(solver, state, *arguments))

    def _recalled(self, solver: Callable[..., State], state: Numbers, *arguments: float) -> Numbers:
        """Every rank repeats the first sweep up to its own slices. Unless its time is being measured, once is enough."""
        if not self.imposed:
            return self._script_of(solver, state, *arguments)
        if arguments not in self._last or not np.array_equal(self._last[arguments][0], state):
            self._last[arguments] = (state, self._script_of(solver, state, *arguments))
        return self._last[arguments][1]

    def serve_next(self, listener: socket.socket, patience: float) -> None:
        """Answers one request, if that comes within `patience` seconds."""
        if not select.select([listener], [], [], patience)[0]:
            return
        with listener.accept()[0] as connection, connection.makefile("rb") as stream:
            call, t0, t1, level, size = np.frombuffer(stream.read(40)).tolist()
            state = np.frombuffer(stream.read(8 * int(size)))
            try:
                failed, reply = 0, np.asarray(self.answer(Call(int(call)), state, t0, t1, level), dtype=np.float64).tobytes()
            except Exception as error:
                failed, reply = 1, self.problem.note(error).encode(errors="replace")
            connection.sendall(np.array([failed, len(reply)], dtype=np.float64).tobytes() + reply)

    def answering(self, folder: Path, command: str, options: Mapping[str, Any]) -> tuple[dict[str, Any], str]:
        """Runs a command that simulates, and answers its ranks meanwhile. Returns its JSON and its summary."""
        with listening_at(folder / "socket") as listener:
            return ask(folder, command, {**options, "program": part("lib/parareal/python.so", "simulating")}, [folder / "socket"],
                       meanwhile=lambda: self.serve_next(listener, patience=0.02), failure=self.problem.failure)


def listening_at(path: Path) -> socket.socket:
    listener = socket.socket(socket.AF_UNIX)
    listener.bind(str(path))
    listener.listen()
    return listener


def server_for(problem: Problem, times: ArrayLike, options: dict[str, Any]) -> Server:
    """Makes the server for a problem, and takes from the options those that the command has no flag for."""
    problem.take_tolerances(options)
    slice_ends = boundaries(times)
    imposed = options.get("cost_coarse") is not None or (problem.coarse is None and options.get("cost_step") is not None)
    slices, window = slice_ends.size - 1, options.get("window")
    at_once = min(slices, int(window)) if isinstance(window, (int, float, np.integer)) and window >= 1 else slices
    return Server(problem, slice_ends, is_yes(str(options.pop("keep_times", False))), imposed, at_once)


def simulate(initial: State, times: ArrayLike, fine: Propagator, coarse: Optional[Propagator] = None, ranks: Optional[int] = None,
             platform: Optional[PathLike] = None, *, observer: Optional[Observer] = None, norm: Optional[Norm] = None,
             coarser: Optional[Coarser] = None, on_emit: Optional[OnEmit] = None, verify: bool = False, **options: Any) -> Result:
    """What `solve` would do on a cluster: by default, with a rank for each slice of a window.

    `platform` is a SimGrid XML file, or the name of one that the command knows. Each call of a solver runs here, and is
    charged the time that it takes, unless `cost_fine` and `cost_coarse` are given, or `cost_step` for a `Stepper` or an `Adaptive`.
    The options are those of `parareal simulate`.
    """
    problem = Problem(initial, fine, coarse, observer, norm, coarser, on_emit)
    server = server_for(problem, times, options)
    verifier = Verifier(problem, server.times[0], options) if verify else None
    with scratch_folder() as folder:
        record, _ = server.answering(folder, "simulate", {**options, "ranks": server.slices_at_once if ranks is None else ranks, "platform": platform})
    result = Result(problem.layout.unpacked(server.end), record, 0, *times_and_values(server.emitted, problem.layout))
    if verifier:
        verifier.finish(result.record, server.end)
        verifier.add_to(result.record)
    warn_of(result)
    return result
