"""A user's solver with no coarse solver: the midpoint rule for u' = u (1 - u). Its argument is `solve` or `simulate`."""

import sys

import numpy as np
import parareal


def advance(u, t0, t1, steps):
    step = (t1 - t0) / steps
    for _ in range(steps):
        middle = u + step / 2 * u * (1 - u)
        u = u + step * middle * (1 - middle)
    return u


job = (np.array([0.1]), np.linspace(0, 4, 17), parareal.Stepper(advance, steps=100))
result = parareal.simulate(*job, ranks=16) if sys.argv[1] == "simulate" else parareal.solve(*job)
error = abs(result.state[0] - 1 / (1 + 9 * np.exp(-4)))
print(f"u(4) = {result.state[0]:.6f}, with an error of {error:.1e}, from {parareal.__file__}")
sys.exit(0 if error < 1e-6 else 1)
