"""Finds the shared library and the command that came with this package."""

import ctypes
import functools
from ctypes import CFUNCTYPE, POINTER, c_char_p, c_double, c_int, c_size_t, c_void_p
from pathlib import Path
from typing import Any

from ._errors import InputError

NUMBERS = POINTER(c_double)
PROPAGATOR = CFUNCTYPE(c_int, NUMBERS, c_size_t, c_double, c_double, c_void_p)
COARSER = CFUNCTYPE(c_int, NUMBERS, c_size_t, c_double, c_double, c_size_t, c_void_p)
STEPPER = COARSER
ADAPTIVE = CFUNCTYPE(c_int, NUMBERS, c_size_t, c_double, c_double, c_double, c_void_p)
PROGRESS = CFUNCTYPE(c_int, c_size_t, c_size_t, c_double, c_double, c_void_p)
ON_WORK = CFUNCTYPE(c_int, c_double, c_double, c_void_p)
OBSERVER = CFUNCTYPE(c_int, NUMBERS, c_size_t, c_double, c_void_p)
NORM = CFUNCTYPE(c_double, NUMBERS, c_size_t, c_void_p)

# The result and the parameters, as in parareal/parareal.h.
SIGNATURES: dict[str, list[Any]] = {
    "create": [c_void_p],
    "destroy": [None, c_void_p],
    "set": [c_int, c_void_p, c_char_p, c_char_p],
    "set_observer": [None, c_void_p, OBSERVER],
    "set_norm": [None, c_void_p, NORM],
    "set_coarser": [None, c_void_p, COARSER],
    "set_stepper": [None, c_void_p, STEPPER, c_size_t],
    "set_adaptive": [None, c_void_p, ADAPTIVE, c_double],
    "set_tolerances": [c_int, c_void_p, NUMBERS, c_size_t],
    "set_on_emit": [None, c_void_p, OBSERVER],
    "set_progress": [None, c_void_p, PROGRESS],
    "set_space_f": [None, c_void_p, POINTER(c_int)],
    "solve_f": [c_int, c_void_p, POINTER(c_int), NUMBERS, c_size_t, NUMBERS, c_size_t, PROPAGATOR, PROPAGATOR, c_void_p],
    "set_on_work": [None, c_void_p, ON_WORK],
    "assess_f": [c_int, c_void_p, POINTER(c_int), NUMBERS, c_size_t, NUMBERS, c_size_t, PROPAGATOR, PROPAGATOR, c_void_p, c_double],
    "check": [c_int, c_void_p, NUMBERS, c_size_t, c_double, c_double, PROPAGATOR, PROPAGATOR, c_void_p],
    "poll": [c_int, c_void_p, c_double],
    "emit": [c_int, c_void_p, c_double, c_char_p, c_size_t],
    "emitting": [c_int, c_void_p],
    "count_steps": [None, c_void_p, c_double],
    "fail": [c_int, c_void_p, c_char_p],
    "message": [c_char_p, c_void_p],
    "warning": [c_char_p, c_void_p, c_size_t],
    "note": [c_char_p, c_void_p, c_size_t],
    "get": [c_double, c_void_p, c_char_p],
    "get_list": [NUMBERS, c_void_p, c_char_p, POINTER(c_size_t)],
    "get_text": [c_char_p, c_void_p, c_char_p],
    "ranks_f": [c_int, POINTER(c_int), POINTER(c_int)],
    "share_f": [c_int, POINTER(c_int), NUMBERS, c_int],
    "start_mpi": [c_int],
    "end_mpi": [None],
}
LIBRARY = "lib/libparareal.so"


@functools.cache
def prefix() -> Path:
    """A wheel holds an installation. Otherwise this package lies in one, or in a build."""
    here = Path(__file__).resolve().parent
    for folder in (here / "_prefix", *here.parents):
        if (folder / LIBRARY).exists():
            return folder
    raise ImportError(f"there is no {LIBRARY} above {here}; use pip install, or put build/python on the PYTHONPATH")


def part(path: str, purpose: str) -> Path:
    if not (prefix() / path).exists():
        raise InputError(f"{purpose} needs {path}, which this installation lacks; run scripts/setup.sh, and install again")
    return prefix() / path


@functools.cache
def library() -> ctypes.CDLL:
    loaded = ctypes.CDLL(str(prefix() / LIBRARY))
    for name, (result, *parameters) in SIGNATURES.items():
        function = getattr(loaded, f"parareal_{name}")
        function.restype, function.argtypes = result, parameters
    return loaded
