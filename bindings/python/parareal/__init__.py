"""Parallel-in-time integration of your own Python functions, with a run time that can be predicted.

    solver = parareal.Stepper(advance, steps=100)
    result = parareal.solve(initial, times, solver)
    what_if = parareal.simulate(initial, times, solver, ranks=64)

docs/python.md is the manual.
"""

from ._errors import InputError, PararealWarning, RunError
from ._problem import Stepper
from ._result import Result
from ._simulate import simulate
from ._solve import self_check, solve

__all__ = ["InputError", "PararealWarning", "Result", "RunError", "Stepper", "self_check", "simulate", "solve"]
