"""Parallel-in-time integration of your own Python functions, with a run time that can be predicted.

    solver = parareal.Stepper(advance, steps=100)
    result = parareal.solve(initial, times, solver)
    what_if = parareal.simulate(initial, times, solver, ranks=64)
    solution = parareal.solve_ivp(fun, t_span, y0, rtol=1e-10, atol=1e-12)    # in place of SciPy's

docs/python.md is the manual.
"""

from ._calls import count_steps, emit, emitting, poll
from ._errors import InputError, PararealWarning, RunError
from ._ivp import solve_ivp
from ._problem import Adaptive, Stepper
from ._result import Result
from ._simulate import simulate
from ._solve import self_check, solve

__all__ = ["Adaptive", "InputError", "PararealWarning", "Result", "RunError", "Stepper", "count_steps", "emit", "emitting", "poll", "self_check",
           "simulate", "solve", "solve_ivp"]
