"""Real runs, through the C API."""

import contextlib
import ctypes
import itertools
import os
import sys
from collections.abc import Callable, Iterator
from typing import Any, Optional, Protocol

import numpy as np
from numpy.typing import ArrayLike

from ._errors import InputError
from ._installation import COARSER, NORM, NUMBERS, OBSERVER, PROPAGATOR, STEPPER, library
from ._mpi import world
from ._problem import Coarser, Norm, Numbers, Observer, Option, Problem, Propagator, boundaries, option_texts, plain_times
from ._record import record_of
from ._result import Result, warn_of

OK, FAILED, BAD_INPUT, NOT_CONVERGED = range(4)


class Communicator(Protocol):
    """As mpi4py has them."""

    def py2f(self) -> int: ...


def handle_of(comm: Communicator) -> ctypes.c_int:
    # The groups, windows and files of mpi4py have handles too, whose numbers would name some communicator.
    if not hasattr(comm, "py2f") or (type(comm).__module__.startswith("mpi4py") and not hasattr(comm, "Is_inter")):
        raise InputError(f"a communicator must be mpi4py's, not {type(comm).__name__}")
    return ctypes.c_int(comm.py2f())


class Solver:
    """A handle of the C API, with a problem's callbacks."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.handle = library().parareal_create()
        self.fine = PROPAGATOR(0) if problem.stepper else PROPAGATOR(self._propagator(problem.fine))
        self.coarse = PROPAGATOR(0) if problem.coarse is None else PROPAGATOR(self._propagator(problem.coarse))
        if problem.stepper:
            self._stepper = STEPPER(self._propagator(problem.stepper.advance))
            self.call("set_stepper", self._stepper, int(problem.stepper.steps))
            for name, text in option_texts({"order": problem.stepper.order, "least_steps": problem.stepper.least_steps}):
                self.call("set", name.encode(), text.encode())
        self._hooks: dict[str, Any] = {}
        if problem.observer:
            self._hooks["observer"] = OBSERVER(self._guarded(problem.observe))
        if problem.norm:
            self._hooks["norm"] = NORM(self._guarded(problem.measure))
        if problem.coarser:
            self._hooks["coarser"] = COARSER(self._propagator(problem.coarser))
        for name, hook in self._hooks.items():
            self.call(f"set_{name}", hook)

    def call(self, name: str, *arguments: object) -> Any:
        return getattr(library(), f"parareal_{name}")(self.handle, *arguments)

    def text(self, name: str, *arguments: object) -> str:
        return bytes(self.call(name, *arguments) or b"").decode(errors="replace")

    def texts(self, name: str) -> list[str]:
        """All warnings or all notes of the last call."""
        return list(itertools.takewhile(bool, (self.text(name, place) for place in itertools.count())))

    def listed(self, name: str) -> list[float]:
        count = ctypes.c_size_t()
        numbers = self.call("get_list", name.encode(), count)
        return list(numbers[:count.value]) if numbers else []

    def fail(self, error: BaseException) -> int:
        return int(self.call("fail", self.problem.note(error).encode(errors="replace")))

    def _propagator(self, function: Callable[..., ArrayLike]) -> Callable[..., float]:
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
        yield solver
    finally:
        sys.unraisablehook = usual
        solver.call("destroy")


def solve(initial: ArrayLike, times: ArrayLike, fine: Propagator, coarse: Optional[Propagator] = None, comm: Optional[Communicator] = None, *,
          observer: Optional[Observer] = None, norm: Optional[Norm] = None, coarser: Optional[Coarser] = None,
          space: Optional[Communicator] = None, **options: Option) -> Result:
    """Integrates from the first of `times` to the last; each pair of neighbours bounds a slice.

    A propagator is f(u, t0, t1), and returns the new array. If `fine` is a `Stepper`, no `coarse` is needed.
    Options have the names of the command's flags, with underscores.
    All ranks of `comm` make the same call and get the end state; by default, those are all that were started.
    """
    problem = Problem(initial, fine, coarse, observer, norm, coarser)
    slice_ends = boundaries(times)
    state = problem.initial
    with world() if comm is None else contextlib.nullcontext(handle_of(comm)) as ranks, solver_for(problem) as solver:
        for name, text in option_texts(options):
            solver.call("set", name.encode(), os.fsencode(text))  # a failure comes back from the solve, on all ranks
        if space is not None:
            solver.call("set_space_f", handle_of(space))
        status = solver.call("solve_f", ranks, state.ctypes.data_as(NUMBERS), state.size, slice_ends.ctypes.data_as(NUMBERS),
                             slice_ends.size - 1, solver.fine, solver.coarse, None)
        if status in (FAILED, BAD_INPUT) or problem.interrupted():
            if comm is not None and solver.text("message").startswith("MPI is not initialized"):
                raise InputError("mpi4py has not started parareal's MPI library; build both with the same one")
            raise problem.failure(status, solver.text("message"))
        record = record_of(lambda name: float(solver.call("get", name.encode())), solver.listed, lambda name: solver.text("get_text", name.encode()),
                           solver.texts("warning"), solver.texts("note"), options, state)
    result = Result(problem.unpacked(state), record)
    warn_of(result)
    return result


def self_check(initial: ArrayLike, start: float, end: float, fine: Propagator, coarse: Optional[Propagator] = None, *,
               norm: Optional[Norm] = None) -> list[str]:
    """Tries the propagators on one slice, and returns one sentence for each fault that would spoil a run. It needs no MPI."""
    problem = Problem(initial, fine, coarse, norm=norm)
    start, end = plain_times([start, end])
    with solver_for(problem) as solver:
        status = solver.call("check", problem.initial.ctypes.data_as(NUMBERS), problem.initial.size, start, end, solver.fine, solver.coarse, None)
        if status == BAD_INPUT or problem.interrupted():
            raise problem.failure(status, solver.text("message"))
        return solver.texts("warning")
