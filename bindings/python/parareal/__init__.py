"""Parallel-in-time integration of your own Python functions, with a run time that can be predicted.

    solver = parareal.Stepper(advance, steps=100)
    result = parareal.solve(initial, times, solver)
    study = parareal.assess(initial, times, solver, budget=16)                # will it pay?
    print(study, study.predict(ranks=[16, 32, 64]))
    what_if = parareal.simulate(initial, times, solver, ranks=64)
    solution = parareal.solve_ivp(fun, t_span, y0, rtol=1e-10, atol=1e-12)    # in place of SciPy's

docs/reference/python.md is the manual.
"""

from ._assess import Assessment, assess
from ._calls import count_steps, emit, emitting, poll
from ._errors import InputError, PararealWarning, RunError
from ._ivp import solve_ivp
from ._problem import Adaptive, Stepper
from ._replay import Sweep, replay
from ._result import Result
from ._simulate import simulate
from ._solve import self_check, solve
from ._studies import calibrate, sweep, validate

__all__ = ["Adaptive", "Assessment", "InputError", "PararealWarning", "Result", "RunError", "Stepper", "Sweep", "assess", "calibrate", "count_steps", "emit",
           "emitting", "poll", "replay", "self_check", "simulate", "solve", "solve_ivp", "sweep", "validate"]
