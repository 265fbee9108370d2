"""Simulated runs: the command runs the kernel under SMPI, and that asks this interpreter for each callback.

remote.cpp is the other end, and describes the messages.
"""

import enum
import json
import os
import re
import select
import socket
import subprocess
import tempfile
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Optional

import numpy as np
from numpy.typing import ArrayLike

from ._installation import part
from ._problem import Coarser, Norm, Numbers, Observer, Option, Problem, Propagator, boundaries, is_yes, option_texts
from ._result import PathLike, Result, environment_alone, message_in, warn_of

Call = enum.IntEnum("Call", "describe fine coarse coarser observer norm result steps", start=0)
# A what-if run takes the real one's options, and leaves its files alone.
ONLY_REAL = ("checkpoint", "checkpoint_interval", "resume", "identity", "stop_on_signals")
ZERO_IS_DEFAULT = ("max_iterations", "window", "levels", "payload", "relative_tolerance", "error_share")


class Server:
    def __init__(self, problem: Problem, times: Numbers, imposed: bool) -> None:
        self.problem, self.times, self.imposed = problem, times, imposed
        self.end = problem.initial
        self._last: dict[tuple[float, float, int], tuple[Numbers, Numbers]] = {}

    def answer(self, call: Call, state: Numbers, t0: float, t1: float, level: int) -> ArrayLike:
        problem = self.problem
        coarse, stepper = problem.coarse, problem.stepper
        if call == Call.describe:
            hooks = [hook is not None for hook in (problem.observer, problem.norm, problem.coarser, problem.coarse)]
            counts = [stepper.steps, stepper.order or 0, stepper.least_steps or 0] if stepper else [0, 0, 0]
            return np.append([*hooks, *counts, problem.initial.size], np.append(problem.initial, self.times))
        if call == Call.fine:
            return problem.advanced(problem.fine, state, t0, t1)
        if call == Call.coarse and coarse is not None:
            return self._recalled(state, (t0, t1, 0), coarse, t0, t1)
        if call == Call.steps and stepper:
            return self._recalled(state, (t0, t1, level), stepper.advance, t0, t1, level)
        if call == Call.coarser and problem.coarser:
            return problem.advanced(problem.coarser, state, t0, t1, level)
        if call == Call.norm:
            return [problem.measure(state)]
        if call == Call.observer:
            problem.observe(state, t0)
        if call == Call.result:
            self.end = state
        return []

    def _recalled(self, state: Numbers, key: tuple[float, float, int], solver: Callable[..., ArrayLike], *arguments: float) -> Numbers:
        """Every rank repeats the first sweep up to its own slices. Unless its time is being measured, once is enough."""
        if not self.imposed:
            return self.problem.advanced(solver, state, *arguments)
        if key not in self._last or not np.array_equal(self._last[key][0], state):
            self._last[key] = (state, self.problem.advanced(solver, state, *arguments).copy())
        return self._last[key][1]

    def serve(self, connection: socket.socket) -> None:
        with connection, connection.makefile("rb") as stream:
            call, t0, t1, level, size = np.frombuffer(stream.read(40)).tolist()
            state = np.frombuffer(stream.read(8 * int(size)))
            try:
                failed, reply = 0, np.asarray(self.answer(Call(int(call)), state, t0, t1, int(level)), dtype=np.float64).tobytes()
            except Exception as error:
                failed, reply = 1, self.problem.note(error).encode(errors="replace")
            connection.sendall(np.array([failed, len(reply)], dtype=np.float64).tobytes() + reply)


def flags_of(options: Mapping[str, Option]) -> list[str]:
    """As `solve` reads them: a switch takes yes or no, and a count of 0 is the default."""
    flags = []
    for name, text in option_texts(options):
        switch = options[name] is True or name in ("accelerate", "overwrite")
        if name not in ONLY_REAL and (is_yes(text) if switch else text != "0" or name not in ZERO_IS_DEFAULT):
            flags.append(f"--{name.replace('_', '-')}" + ("" if switch else f"={text}"))
    return flags


def in_keywords(message: str) -> str:
    """Rewrites a message of the command, which names flags and the fields of C++, so that it names Python's keywords."""
    message = message.replace("contradicts --program, which brings its own problem", "is only for the command's built-in problems, not for Python functions")
    message = re.sub(r"Options::(checkpoint\.)?", "the option ", message)
    # A flag that stands in a command line, such as 'parareal simulate --help', stays as it is.
    return re.sub(r"('parareal [^']*')|(?<![^\s'(])--([a-z][a-z-]*)", lambda found: found[1] or found[2].replace("-", "_"), message)


def simulate(initial: ArrayLike, times: ArrayLike, fine: Propagator, coarse: Optional[Propagator] = None, ranks: Optional[int] = None,
             platform: Optional[PathLike] = None, *, observer: Optional[Observer] = None, norm: Optional[Norm] = None,
             coarser: Optional[Coarser] = None, **options: Option) -> Result:
    """What `solve` would do on a cluster: by default, with a rank for each slice of a window.

    `platform` is a SimGrid XML file, or the name of one that the command knows. Each call of a propagator runs here, and is
    charged the time that it takes, unless `cost_fine` and `cost_coarse` are given, or for a `Stepper`, `cost_step`.
    The options are those of `parareal simulate`.
    """
    problem = Problem(initial, fine, coarse, observer, norm, coarser)
    server = Server(problem, boundaries(times), options.get("cost_coarse") is not None or (coarse is None and options.get("cost_step") is not None))
    slices = server.times.size - 1
    window = options.get("window")
    at_once = min(slices, int(window)) if isinstance(window, (int, float, np.integer)) and window >= 1 else slices
    module = part("lib/parareal/python.so", "simulating")
    options |= {"ranks": at_once if ranks is None else ranks, "platform": platform, "program": module}
    environment = environment_alone()  # SimGrid loads copies of the module, which cannot find the kernel beside them
    environment["LD_LIBRARY_PATH"] = os.pathsep.join(filter(None, [os.fspath(module.parent), environment.get("LD_LIBRARY_PATH")]))
    short = tempfile.gettempdir() if len(os.fsencode(tempfile.gettempdir())) < 64 else "/tmp"  # a socket's path must be
    with tempfile.TemporaryDirectory(dir=short) as folder, socket.socket(socket.AF_UNIX) as listener:
        address, record, errors = (Path(folder, name) for name in ("socket", "record.json", "errors"))
        listener.bind(os.fspath(address))
        listener.listen()
        with errors.open("wb") as log:
            process = subprocess.Popen([part("bin/parareal", "simulating"), "simulate", *flags_of(options), f"--json={record}", "--", address],
                                       env=environment | {"TMPDIR": folder}, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL, stderr=log)
        try:
            while process.poll() is None:
                if select.select([listener], [], [], 0.02)[0]:
                    server.serve(listener.accept()[0])
        finally:
            process.terminate()
            process.wait()
        if not record.exists():
            message = message_in(errors.read_text(errors="replace"))
            raise problem.failure(process.returncode, message if problem.error else in_keywords(message))
        result = Result(problem.unpacked(server.end), json.loads(record.read_text(encoding="utf-8")))
    for texts in (result.warnings, result.notes):
        texts[:] = map(in_keywords, texts)
    warn_of(result)
    return result
