"""Finds how the end of a slice responds to small changes of its start, from one solution across it."""

from collections.abc import Callable

import numpy as np

from ._state import Array, Numbers

# The three-stage Radau IIA method, which has order 5 and damps stiff components.
ROOT = 6 ** 0.5
NODES = np.array([4 - ROOT, 4 + ROOT, 10]) / 10
WEIGHTS = np.array([[(88 - 7 * ROOT) / 360, (296 - 169 * ROOT) / 1800, (-2 + 3 * ROOT) / 225],
                    [(296 + 169 * ROOT) / 1800, (88 + 7 * ROOT) / 360, (-2 - 3 * ROOT) / 225],
                    [(16 - ROOT) / 36, (16 + ROOT) / 36, 1 / 9]])

Rate = Callable[[float, Array], Array]


def as_real(y: Array) -> Numbers:
    """Views a complex vector as twice as many real numbers."""
    return np.ascontiguousarray(y).view(np.float64)


def jacobian(rate: Rate, t: float, y: Array, sizes: Numbers) -> Numbers:
    """The Jacobian by finite differences, with each real number counted in units of its size."""
    base = as_real(rate(t, y))
    step = 1e-7
    columns = [as_real(rate(t, (as_real(y) + step * change).view(y.dtype))) - base for change in np.diag(sizes)]
    return np.asarray(np.transpose(columns) / (step * sizes[:, None]))


def tangent(rate: Rate, solution: Callable[[float], Array], times: Numbers, sizes: Numbers) -> Numbers:
    """Returns the matrix that takes a change at the first of the times to the change at the last, with both in units of `sizes`.

    It takes a step of the linearised equations between each two times, which calls `rate` three times for each real number of the state.
    """
    count = sizes.size
    matrix = np.eye(count)
    for start, end in zip(times, times[1:]):
        jacobians = [(end - start) * jacobian(rate, t, solution(t), sizes) for t in start + NODES * (end - start)]
        stages = np.eye(3 * count) - np.block([[weight * each for weight, each in zip(row, jacobians)] for row in WEIGHTS])
        matrix = np.linalg.solve(stages, np.tile(matrix, (3, 1)))[-count:]
    return matrix
