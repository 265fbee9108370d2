"""The commands `sweep`, `calibrate` and `validate`, for solvers in Python."""

import contextlib
import json
import os
import signal
import socket
from collections.abc import Iterator
from pathlib import Path
from typing import Any, Optional

import numpy as np
from numpy.typing import ArrayLike

from ._command import ask, scratch_folder, warn_of_all
from ._document import Document
from ._errors import InputError, RunError
from ._installation import part
from ._mpi import is_alone, rank_and_count, ranks_of, shared
from ._problem import Norm, Problem, Propagator
from ._replay import Ranks, Sweep, checked_source, sweep_from
from ._simulate import Server, listening_at, server_for
from ._state import State


def sweep(initial: Any = None, times: Optional[ArrayLike] = None, fine: Optional[Propagator] = None, coarse: Optional[Propagator] = None,
          ranks: Ranks = None, platform: Any = None, *, norm: Optional[Norm] = None, **options: Any) -> Sweep:
    """Simulates a grid of runs, and recommends one. `ranks`, `platform`, `schedule` and `jitter` may be lists.

    With the arguments of `simulate`, every run calls your solver. That is exact, but costs far more than one run. So it also takes an
    assessment, a result or a JSON file alone, which it replays, or only `iterations=range(3, 7)` with the costs.
    The options are those of `parareal sweep`, such as `job_script` and `report`.
    """
    options |= {"ranks": ranks, "platform": platform}
    with scratch_folder() as folder:
        if times is None or fine is None:
            if initial is None and not {"iterations", "replay"} & options.keys():
                raise InputError("sweep takes the arguments of simulate, or something to replay, or iterations")
            record, summary = ask(folder, "sweep", options if initial is None else {**options, "replay": checked_source(initial)})
        else:
            server = server_for(Problem(initial, fine, coarse, norm=norm), times, options)
            # Costs that are measured would suffer from a second simulation beside this interpreter.
            record, summary = server.answering(folder, "sweep", {"jobs": 1, **options, "ranks": server.slices_at_once if ranks is None else ranks})
    warn_of_all(record)
    return sweep_from(record, summary)


@contextlib.contextmanager
def workers(server: Server, folder: Path, count: int) -> Iterator[Path]:
    """Forks a copy of this interpreter for each of `count` real ranks. Gives the path to which each adds its number for its socket."""
    children = []
    try:
        for number in range(count):
            with listening_at(folder / f"socket{number}") as listener:
                if (child := os.fork()) == 0:
                    serve_until_orphaned(server, listener)
                children.append(child)
        yield folder / "socket"
    finally:
        for child in children:
            os.kill(child, signal.SIGKILL)
            os.waitpid(child, 0)


def serve_until_orphaned(server: Server, listener: socket.socket) -> None:
    """Is all that a forked worker does. It never returns, since the caller's code and exit handlers are the parent's to run."""
    parent = os.getppid()
    try:
        while os.getppid() == parent:
            server.serve_next(listener, patience=1)
    finally:
        os._exit(0)


def on_real_ranks(command: str, problem: Problem, times: ArrayLike, ranks: Ranks, options: dict[str, Any]) -> Document:
    """Runs a command whose real ranks start on this machine, and each call a worker for the solvers."""
    server = server_for(problem, times, options)
    counts = np.atleast_1d(np.asarray(2 if ranks is None else ranks))
    if counts.dtype.kind not in "iu" or counts.size == 0 or not 1 <= counts.min() <= counts.max() <= server.times.size - 1:
        raise InputError(f"ranks must be from 1 to the {server.times.size - 1} slices, not {ranks!r}")
    with scratch_folder() as folder, workers(server, folder, int(counts.max())) as address:
        options = {**({"output": folder / "calibrated.xml"} if command == "calibrate" else {}), **options}
        record, summary = ask(folder, command, {**options, "ranks": counts.tolist(), "program": part("lib/parareal/python", "real ranks")},
                              [address, counts.max()])
        return Document(record, "\n".join(line for line in summary.splitlines() if os.fspath(folder) not in line))


def once_for_all_ranks(command: str, problem: Problem, times: ArrayLike, ranks: Ranks, options: dict[str, Any]) -> Document:
    """Calls `on_real_ranks`. Under mpiexec, only rank 0 does so, by default with as many ranks as were started, and all get its result."""
    if is_alone():
        return on_real_ranks(command, problem, times, ranks, options)
    with ranks_of(None) as world:
        rank, count = rank_and_count(world)
        answer: Any = ["failed", "rank 0 has failed"]
        own_cores = os.sched_getaffinity(0)
        try:
            if rank == 0:
                os.sched_setaffinity(0, range(os.cpu_count() or 1))  # The launcher may have bound this rank, and so its children, to one core.
                document = on_real_ranks(command, problem, times, count if ranks is None else ranks, options)
                answer = [document.record, document.summary]
        except (InputError, RunError) as error:
            answer = ["bad input" if isinstance(error, InputError) else "failed", str(error)]
        finally:  # The other ranks wait for this.
            os.sched_setaffinity(0, own_cores)
            text = shared(world, np.frombuffer(json.dumps(answer).encode(), dtype=np.uint8).astype(np.float64))
    record, summary = json.loads(text.astype(np.uint8).tobytes())
    if isinstance(record, str):
        raise (InputError if record == "bad input" else RunError)(summary)
    return Document(record, summary, rank)


def calibrate(initial: State, times: ArrayLike, fine: Propagator, coarse: Optional[Propagator] = None, ranks: Optional[int] = None, *,
              norm: Optional[Norm] = None, **options: Any) -> Document:
    """Measures the solvers' costs and the time of messages on `ranks` real ranks of this machine, by default 2.

    Give the result to `simulate`, `sweep`, `replay` or `validate` as `calibration`. The options are those of `parareal calibrate`.
    """
    document = once_for_all_ranks("calibrate", Problem(initial, fine, coarse, norm=norm), times, ranks, options)
    warn_of_all(document.record if document.rank == 0 else {})
    return document


def validate(initial: State, times: ArrayLike, fine: Propagator, coarse: Optional[Propagator] = None, ranks: Ranks = None, *,
             norm: Optional[Norm] = None, **options: Any) -> Document:
    """Calibrates, runs each schedule on `ranks` real ranks of this machine, simulates it, and compares the times.

    The result has the `cases` and the `verdict`. The options are those of `parareal validate`, such as `schedule`, `repeats` and `report`.
    """
    document = once_for_all_ranks("validate", Problem(initial, fine, coarse, norm=norm), times, ranks, options)
    warn_of_all(document.record if document.rank == 0 else {})
    return document
