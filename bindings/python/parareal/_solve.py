"""Real runs, through the C API."""

import contextlib
import ctypes
import itertools
import os
import sys
from collections.abc import Callable, Iterator, Mapping
from typing import Any, Optional

import numpy as np
from numpy.typing import ArrayLike

from ._calls import Listener, heard_by
from ._errors import InputError, error_for
from ._installation import ADAPTIVE, COARSER, NORM, NUMBERS, OBSERVER, ON_WORK, PROGRESS, PROPAGATOR, STEPPER, library
from ._mpi import Communicator, handle_of, ranks_of, shared
from ._problem import Coarser, Norm, Observer, OnEmit, Option, Problem, Propagator, boundaries, option_texts, plain_times
from ._progress import ProgressLine, errors_reach_a_terminal
from ._record import record_of
from ._result import Result, warn_of
from ._rows import row_of, times_and_values
from ._state import Numbers, State
from ._verify import Verifier

OK, FAILED, BAD_INPUT, NOT_CONVERGED = range(4)


class Solver(Listener):
    """A handle of the C API, with a problem's callbacks."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.handle = library().parareal_create()
        self.fine = PROPAGATOR(0) if problem.stepper or problem.adaptive else PROPAGATOR(self._propagator(problem.fine))
        self.coarse = PROPAGATOR(0) if problem.coarse is None else PROPAGATOR(self._propagator(problem.coarse))
        if problem.stepper:
            self._stepper = STEPPER(self._propagator(problem.stepper.advance))
            self.call("set_stepper", self._stepper, int(problem.stepper.steps))
            self.set({"order": problem.stepper.order, "least_steps": problem.stepper.least_steps})
        if problem.adaptive:
            self._adaptive = ADAPTIVE(self._propagator(problem.adaptive.advance))
            self.call("set_adaptive", self._adaptive, problem.adaptive.tolerance)
            self.set({"loosest": problem.adaptive.loosest})
        self.call("set_tolerances", problem.tolerances.ctypes.data_as(NUMBERS), problem.tolerances.size)
        self._hooks: dict[str, Any] = {}
        if problem.observer:
            self._hooks["observer"] = OBSERVER(self._guarded(problem.observe))
        if problem.on_emit:
            self._hooks["on_emit"] = OBSERVER(self._guarded(problem.show_row))
        if problem.norm:
            self._hooks["norm"] = NORM(self._guarded(problem.measure))
        if problem.coarser:
            self._hooks["coarser"] = COARSER(self._propagator(problem.coarser))
        for name, hook in self._hooks.items():
            self.call(f"set_{name}", hook)

    def call(self, name: str, *arguments: object) -> Any:
        return getattr(library(), f"parareal_{name}")(self.handle, *arguments)

    def set(self, options: Mapping[str, Option]) -> None:
        """Sets options by their names. A failure comes back from the next solve, on all ranks."""
        for name, text in option_texts(options):
            self.call("set", name.encode(), os.fsencode(text))

    def show_progress(self, line: ProgressLine) -> None:
        def callback(slices_done: int, iteration: int, update: float, tolerance: float, user: object) -> int:
            with contextlib.suppress(OSError):  # A closed terminal must not end the run.
                line.show(slices_done, iteration, update, tolerance)
            return OK

        self._hooks["progress"] = PROGRESS(callback)
        self.call("set_progress", self._hooks["progress"])

    def show_work(self, line: ProgressLine) -> None:
        def callback(work: float, budget: float, user: object) -> int:
            with contextlib.suppress(OSError):
                line.show_work(work, budget)
            return OK

        self._hooks["on_work"] = ON_WORK(callback)
        self.call("set_on_work", self._hooks["on_work"])

    def emit(self, t: float, values: Any) -> None:
        row = row_of(values, self.problem.layout)
        status = self.call("emit", t, row.tobytes(), row.size)
        if status != OK:
            raise error_for(status, self.text("message"))

    def emitting(self) -> bool:
        return bool(self.call("emitting"))

    def poll(self, share_done: float) -> bool:
        return bool(self.call("poll", share_done))

    def count_steps(self, steps: float) -> None:
        self.call("count_steps", steps)

    def text(self, name: str, *arguments: object) -> str:
        return bytes(self.call(name, *arguments) or b"").decode(errors="replace")

    def texts(self, name: str) -> list[str]:
        """All warnings or all notes of the last call."""
        return list(itertools.takewhile(bool, (self.text(name, place) for place in itertools.count())))

    def listed(self, name: str) -> Numbers:
        """A list of the last run. It is valid only as long as the solver is."""
        count = ctypes.c_size_t()
        numbers = self.call("get_list", name.encode(), count)
        return np.ctypeslib.as_array(numbers, (count.value,)) if numbers else np.empty(0)

    def number(self, name: str) -> float:
        return float(self.call("get", name.encode()))

    def numbers(self, name: str) -> list[float]:
        """A copy of a list of the last call."""
        return list(self.listed(name).tolist())

    def fail(self, error: BaseException) -> int:
        return int(self.call("fail", self.problem.note(error).encode(errors="replace")))

    def _propagator(self, function: Callable[..., State]) -> Callable[..., float]:
        def advance(u: Numbers, *arguments: float) -> int:
            u[:] = self.problem.advanced(function, u, *arguments)
            return OK

        return self._guarded(advance)

    def _guarded(self, function: Callable[..., float]) -> Callable[..., float]:
        def callback(address: Any, size: int, *arguments: Any) -> float:
            try:
                if self.problem.interrupted():
                    return int(self.call("fail", b"interrupted"))
                return function(np.ctypeslib.as_array(address, (size,)) if size else np.empty(0), *arguments[:-1])
            except BaseException as error:
                return self.fail(error)

        return callback


@contextlib.contextmanager
def solver_for(problem: Problem) -> Iterator[Solver]:
    solver = Solver(problem)
    usual = sys.unraisablehook

    def hook(unraisable: "sys.UnraisableHookArgs") -> None:
        """Ctrl-C may strike a callback outside its `try`. ctypes would only print that, and let the call succeed."""
        if unraisable.exc_value is not None and "ctypes callback" in (unraisable.err_msg or ""):
            solver.fail(unraisable.exc_value)
        else:
            usual(unraisable)

    sys.unraisablehook = hook
    try:
        with heard_by(solver):
            yield solver
    finally:
        sys.unraisablehook = usual
        solver.call("destroy")


def solve(initial: State, times: ArrayLike, fine: Propagator, coarse: Optional[Propagator] = None, comm: Optional[Communicator] = None, *,
          observer: Optional[Observer] = None, norm: Optional[Norm] = None, coarser: Optional[Coarser] = None,
          space: Optional[Communicator] = None, on_emit: Optional[OnEmit] = None, verify: bool = False, progress: Optional[bool] = None,
          **options: Option) -> Result:
    """Integrates from the first of `times` to the last; each pair of neighbours bounds a slice.

    A solver is f(u, t0, t1), and returns the new state: an array, or a tuple or dict of arrays. If `fine` is a `Stepper` or an `Adaptive`, no
    `coarse` is needed. Options have the names of the command's flags, with underscores, and `tolerance` may give one value for each component.
    `on_emit(t, values)` receives the emitted rows on rank 0, in place of the result. `verify` compares the run with sequential stepping.
    `progress` shows a line on the standard error, by default only on a terminal.
    All ranks of `comm` make the same call and get the end state; by default, those are all that were started.
    """
    problem = Problem(initial, fine, coarse, observer, norm, coarser, on_emit)
    problem.take_tolerances(options)
    slice_ends = boundaries(times)
    verifier = Verifier(problem, slice_ends[0], options) if verify else None
    line = ProgressLine(slice_ends.size - 1, delay=0 if progress else 1)
    state = problem.initial
    with ranks_of(comm) as ranks, solver_for(problem) as solver, contextlib.ExitStack() as at_end:
        solver.set(options)
        if space is not None:
            solver.call("set_space_f", handle_of(space))
        if errors_reach_a_terminal() if progress is None else progress:
            solver.show_progress(line)
            at_end.callback(line.clear)
        status = solver.call("solve_f", ranks, state.ctypes.data_as(NUMBERS), state.size, slice_ends.ctypes.data_as(NUMBERS),
                             slice_ends.size - 1, solver.fine, solver.coarse, None)
        if status in (FAILED, BAD_INPUT) or problem.interrupted():
            if comm is not None and solver.text("message").startswith("MPI is not initialized"):
                raise InputError("mpi4py has not started parareal's MPI library; build both with the same one")
            keywords = "; and the keywords observer, norm, coarser, space, on_emit, verify and progress"
            raise problem.failure(status, solver.text("message") + (keywords if solver.text("message").startswith("there is no option") else ""))
        record = record_of(solver.number, solver.numbers, lambda name: solver.text("get_text", name.encode()),
                           solver.texts("warning"), solver.texts("note"), options, state)
        result = Result(problem.layout.unpacked(state), record, int(solver.call("get", b"rank")), *times_and_values(solver.listed("emitted"), problem.layout))
        if verifier and not result.stopped:
            finish_verifying(verifier, result, state, ranks, space)
    warn_of(result)
    return result


def finish_verifying(verifier: Verifier, result: Result, end: Numbers, ranks: ctypes.c_int, space: Any) -> None:
    """Completes the comparison on rank 0, and adds what it found to every rank's result."""
    try:
        if result.rank == 0:
            verifier.finish(result.record, end)
            verifier.error = verifier.error if space is None else max(space.allgather(verifier.error))
    except BaseException:
        verifier.error = np.nan
        raise
    finally:  # The other ranks wait for this.
        verifier.error, verifier.seconds = shared(ranks, np.array([verifier.error, verifier.seconds])).tolist()
    verifier.add_to(result.record)


def self_check(initial: State, start: float, end: float, fine: Propagator, coarse: Optional[Propagator] = None, *,
               norm: Optional[Norm] = None) -> list[str]:
    """Tries the solvers on one slice, and returns one sentence for each fault that would spoil a run. It needs no MPI."""
    problem = Problem(initial, fine, coarse, norm=norm)
    start, end = plain_times([start, end])
    with solver_for(problem) as solver:
        status = solver.call("check", problem.initial.ctypes.data_as(NUMBERS), problem.initial.size, start, end, solver.fine, solver.coarse, None)
        if status == BAD_INPUT or problem.interrupted():
            raise problem.failure(status, solver.text("message"))
        return solver.texts("warning")
