"""Finds a run's ranks, and starts and ends MPI for a program that passes no communicator of its own.

The rules for who counts as a rank are those of the command, in jobs/launch/environment.cpp.
"""

import atexit
import contextlib
import ctypes
import functools
import itertools
import os
import sys
import threading
from collections.abc import Iterator
from pathlib import Path
from typing import Optional, Protocol

import numpy as np

from ._errors import InputError
from ._installation import NUMBERS, library
from ._state import Numbers

# MPI is started for one thread at a time, so threads take turns with their runs.
_turn = threading.RLock()


def _tasks_in_step() -> int:
    """The number of tasks that srun has started together with this process, or 0 if there is no srun."""
    return int(os.environ.get("SLURM_STEP_NUM_TASKS") or 0)


def _has_any(*names: str) -> bool:
    return any(name in os.environ for name in names)


def _started_by_mpiexec() -> bool:
    return _has_any("OMPI_COMM_WORLD_SIZE", "MPI_LOCALNRANKS")  # Open MPI's or MPICH's mpiexec sets one of them.


def is_alone() -> bool:
    """Whether there are no other ranks to join, as for a Slurm step's only task or a program in a step's interactive shell."""
    if _started_by_mpiexec():
        return False
    if _tasks_in_step() == 0:
        return not _has_any("PMIX_RANK", "PMI_RANK")
    return _tasks_in_step() == 1 or (_has_any("SLURM_PTY_PORT") and not Path(f"/proc/{os.getppid()}/comm").read_bytes().startswith(b"slurmstepd"))


def _open_mpi_can_join_tasks() -> bool:
    """Whether srun offers PMIx, or else the older PMI-2 to a build of Open MPI that supports it. Open MPI aborts otherwise."""
    if _has_any("PMIX_RANK") or not _has_any("PMI_RANK"):
        return _has_any("PMIX_RANK")
    unused = ctypes.byref(ctypes.c_int())
    library().MPI_T_init_thread(0, unused)
    found: bool = library().MPI_T_cvar_get_index(b"pmix_s2_priority", unused) == 0
    library().MPI_T_finalize()
    return found


def _process_environment() -> dict[bytes, bytes]:
    """The variables that a child process inherits. `os.environ` does not see those that MPI sets."""
    entries = ctypes.POINTER(ctypes.c_char_p).in_dll(ctypes.CDLL(None), "environ")
    texts = itertools.takewhile(lambda text: text is not None, (entries[place] for place in itertools.count()))
    return {name: value for name, _, value in (text.partition(b"=") for text in texts) if name}


@contextlib.contextmanager
def _environment_of_its_own() -> Iterator[None]:
    """Hides Slurm's step from MPI, which would take it for a launch, and afterwards puts all variables back as they were.

    The variables that MPI sets when it starts would make a child's mpiexec fail.
    """
    before = _process_environment()
    for name in before:
        if name.startswith((b"SLURM_", b"PMI_", b"PMIX_")) and not name.startswith(b"PMIX_MCA_"):
            os.unsetenv(name)
    # Without these, Open MPI would start a daemon, and make a session folder that other single ranks delete as they end.
    for name, value in ((b"OMPI_MCA_ess_singleton_isolated", b"1"), (b"OMPI_MCA_orte_create_session_dirs", b"0")):
        os.putenv(name, before.get(name, value))
    try:
        yield
    finally:
        after = _process_environment()
        for name in after.keys() - before.keys():
            os.unsetenv(name)
        for name, value in before.items() - after.items():
            os.putenv(name, value)


def _end_mpi() -> None:
    if not hasattr(sys, "last_value"):  # After an uncaught exception, the other ranks may never come.
        library().parareal_end_mpi()


@functools.cache
def _start_mpi() -> int:
    started = ctypes.c_int()
    library().MPI_Initialized(ctypes.byref(started))
    alone = not started and is_alone()
    by_srun = not started and not alone and not _started_by_mpiexec() and _tasks_in_step() > 1
    if by_srun and hasattr(library(), "ompi_mpi_comm_world") and not _open_mpi_can_join_tasks():
        raise InputError(f"srun started {_tasks_in_step()} tasks with no PMI that joins them into one MPI job; use 'srun --mpi=pmix', or mpiexec")
    with _environment_of_its_own() if alone else contextlib.nullcontext():
        handle: int = library().parareal_start_mpi()
    atexit.register(_end_mpi)
    return handle


class Communicator(Protocol):
    """A communicator, as mpi4py has them."""

    def py2f(self) -> int: ...


def handle_of(comm: Communicator) -> ctypes.c_int:
    # The groups, windows and files of mpi4py have handles too, whose numbers would name some communicator.
    if not hasattr(comm, "py2f") or (type(comm).__module__.startswith("mpi4py") and not hasattr(comm, "Is_inter")):
        raise InputError(f"a communicator must be mpi4py's, not {type(comm).__name__}")
    return ctypes.c_int(comm.py2f())


@contextlib.contextmanager
def ranks_of(comm: Optional[Communicator]) -> Iterator[ctypes.c_int]:
    """Gives the communicator's Fortran handle. For None, it starts MPI if need be, and gives all its ranks to one thread at a time."""
    if comm is not None:
        yield handle_of(comm)
        return
    with _turn:
        yield ctypes.c_int(_start_mpi())


def rank_and_count(ranks: ctypes.c_int) -> tuple[int, int]:
    rank = ctypes.c_int()
    count = library().parareal_ranks_f(ranks, rank)
    if count == 0:
        raise InputError("the communicator is null or an intercommunicator, or belongs to another MPI library than parareal's")
    return rank.value, count


def shared(ranks: ctypes.c_int, numbers: Numbers) -> Numbers:
    """Returns the numbers of rank 0 on every rank. All ranks must call it together."""
    size = np.array([float(numbers.size)])
    library().parareal_share_f(ranks, size.ctypes.data_as(NUMBERS), 1)
    result = np.resize(numbers, int(size[0])).astype(np.float64)
    for piece in np.array_split(result, 1 + result.size // 2**24):
        library().parareal_share_f(ranks, piece.ctypes.data_as(NUMBERS), piece.size)
    return result
