"""Parallel-in-time integration of your own Python functions, with a run time that can be predicted.

    result = parareal.solve(initial, times, fine, coarse)
    what_if = parareal.simulate(initial, times, fine, coarse, ranks=64)

docs/python.md is the manual.
"""

from ._errors import InputError, PararealWarning, RunError
from ._result import Result
from ._simulate import simulate
from ._solve import self_check, solve

__all__ = ["InputError", "PararealWarning", "Result", "RunError", "self_check", "simulate", "solve"]
