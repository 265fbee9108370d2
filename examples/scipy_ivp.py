"""SciPy's solve_ivp as F and G, on a chain of 20 tanks: each drains into the next at the square root of its level.

    mpiexec -n 2 python3 scipy_ivp.py

prints

    last tank 0.7, within 10 x tolerance of the sequential run
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from mpi4py import MPI
from numpy.typing import NDArray
from scipy.integrate import solve_ivp  # type: ignore[import]

import parareal

Levels = NDArray[Any]
TOLERANCE = 1e-7


def rates(t: float, levels: Levels) -> Levels:
    outflow: Levels = np.sqrt(np.abs(levels))
    return np.append(1 + np.sin(t) / 2, outflow[:-1]) - outflow


# 1. F and G are the same solver, at two accuracies.
def propagator(method: str, accuracy: float) -> Callable[[Levels, float, float], Levels]:
    def advance(u: Levels, t0: float, t1: float) -> Levels:
        solution = solve_ivp(rates, (t0, t1), u, method, rtol=accuracy, atol=accuracy)
        if not solution.success:  # SciPy raises nothing when it gives up, and its last state is then not the one at t1.
            raise RuntimeError(f"{method} gave up at t = {solution.t[-1]:g}: {solution.message}")
        return np.asarray(solution.y[:, -1])

    return advance


fine, coarse = propagator("DOP853", 1e-12), propagator("RK23", 1e-2)
initial, times = np.full(20, 0.5), np.linspace(0, 32, 17)

# 2. Check them, and solve.
for fault in parareal.self_check(initial, times[0], times[1], fine, coarse):
    raise SystemExit(fault)
result = parareal.solve(initial, times, fine, coarse, MPI.COMM_WORLD, tolerance=TOLERANCE)

# 3. Compare with F alone.
if MPI.COMM_WORLD.rank == 0:
    alone = initial
    for t0, t1 in zip(times, times[1:]):
        alone = fine(alone, t0, t1)
    verdict = "within" if np.abs(result.state - alone).max() < 10 * TOLERANCE else "NOT within"
    print(f"last tank {result.state[-1]:.1f}, {verdict} 10 x tolerance of the sequential run")
