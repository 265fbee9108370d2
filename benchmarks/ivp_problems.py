"""Standard initial value problems, as the arguments of solve_ivp. The tests use them too.

`parareal.solve_ivp` was tuned on those in TUNED. Those in OTHERS played no part in that.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]


def robertson(t: float, y: Array) -> list[float]:
    slow, middle, fast = 0.04 * y[0], 1e4 * y[1] * y[2], 3e7 * y[1] ** 2
    return [middle - slow, slow - middle - fast, fast]


def hires(t: float, y: Array) -> list[float]:
    bound = 280 * y[5] * y[7]
    return [-1.71 * y[0] + 0.43 * y[1] + 8.32 * y[2] + 0.0007, 1.71 * y[0] - 8.75 * y[1], -10.03 * y[2] + 0.43 * y[3] + 0.035 * y[4],
            8.32 * y[1] + 1.71 * y[2] - 1.12 * y[3], -1.745 * y[4] + 0.43 * y[5] + 0.43 * y[6],
            -bound + 0.69 * y[3] + 1.71 * y[4] - 0.43 * y[5] + 0.69 * y[6], bound - 1.81 * y[6], 1.81 * y[6] - bound]


def van_der_pol(t: float, y: Array, mu: float) -> list[float]:
    return [y[1], mu * (1 - y[0] ** 2) * y[1] - y[0]]


def arenstorf(t: float, y: Array) -> list[float]:
    moon = 0.012277471
    earth = 1 - moon
    to_earth, to_moon = earth / np.hypot(y[0] + moon, y[1]) ** 3, moon / np.hypot(y[0] - earth, y[1]) ** 3
    return [y[2], y[3], y[0] + 2 * y[3] - to_earth * (y[0] + moon) - to_moon * (y[0] - earth), y[1] - 2 * y[2] - (to_earth + to_moon) * y[1]]


def brusselator(t: float, y: Array) -> Array:
    u, v = y.reshape(2, -1)
    diffusion = 0.02 * (u.size + 1) ** 2
    return np.append(1 + u * u * v - 4 * u + diffusion * np.diff(u, 2, prepend=1, append=1), 3 * u - u * u * v + diffusion * np.diff(v, 2, prepend=3, append=3))


def lorenz(t: float, y: Array) -> list[float]:
    return [10 * (y[1] - y[0]), y[0] * (28 - y[2]) - y[1], y[0] * y[1] - 8 / 3 * y[2]]


def lotka_volterra(t: float, y: Array) -> list[float]:
    return [y[0] * (1.5 - y[1]), y[1] * (y[0] - 3)]


def rigid_body(t: float, y: Array) -> list[float]:
    return [y[1] * y[2], -y[0] * y[2], -0.51 * y[0] * y[1]]


def oregonator(t: float, y: Array) -> list[float]:
    return [77.27 * (y[1] + y[0] * (1 - 8.375e-6 * y[0] - y[1])), (y[2] - (1 + y[0]) * y[1]) / 77.27, 0.161 * (y[0] - y[2])]


def kepler(t: float, y: Array) -> Array:
    return np.append(y[2:], -y[:2] / np.hypot(*y[:2]) ** 3)


def pendulum(t: float, y: Array) -> list[float]:
    return [y[1], 0.5 * np.cos(2 * t / 3) - 0.5 * y[1] - np.sin(y[0])]


def allen_cahn(t: float, u: Array) -> Array:
    return np.asarray(u - u ** 3 + 0.002 * u.size ** 2 * (np.roll(u, 1) - 2 * u + np.roll(u, -1)))


def two_levels(t: float, y: Array) -> list[complex]:
    return [-1j * np.cos(t) * y[1], -1j * (np.cos(t) * y[0] + y[1])]


def pleiades(t: float, y: Array) -> Array:
    places = y[:14].reshape(2, 7)
    apart = places[:, None, :] - places[:, :, None]
    return np.append(y[14:], (apart * np.arange(1, 8) / ((apart ** 2).sum(axis=0) + np.eye(7)) ** 1.5).sum(axis=2))


def fitzhugh_nagumo(t: float, y: Array) -> list[float]:
    return [y[0] - y[0] ** 3 / 3 - y[1] + 0.5, 0.08 * (y[0] + 0.7 - 0.8 * y[1])]


def epidemic(t: float, y: Array) -> list[float]:
    return [-0.3 * y[0] * y[1], 0.3 * y[0] * y[1] - 0.1 * y[1], 0.1 * y[1]]


def heat(t: float, u: Array) -> Array:
    return np.asarray((u.size + 1) ** 2 * np.diff(u, 2, prepend=1 + np.sin(5 * t), append=1))


def case(fun: Any, end: float, y0: Any, method: str, atol: float = 1e-12, **more: Any) -> dict[str, Any]:
    return {"fun": fun, "t_span": (0, end), "y0": np.array(y0), "method": method, "rtol": 1e-10, "atol": atol, **more}


WAVE = np.sin(2 * np.pi * np.arange(1, 33) / 33)
TUNED = {
    "Robertson": case(robertson, 1e5, [1.0, 0, 0], "Radau", 1e-14),
    "HIRES": case(hires, 321.8122, [1, 0, 0, 0, 0, 0, 0, 0.0057], "Radau", 1e-14),
    "van der Pol": case(van_der_pol, 20, [2.0, 0], "RK45", args=(1,)),
    "van der Pol, stiff": case(van_der_pol, 200, [2.0, 0], "Radau", args=(100,)),
    "Arenstorf": case(arenstorf, 17.0652165601579625, [0.994, 0, 0, -2.00158510637908252], "RK45"),
    "Brusselator with diffusion": case(brusselator, 10, np.append(1 + WAVE, np.full(32, 3)), "RK45"),
    "Lorenz": case(lorenz, 10, [1.0, 1, 1], "RK45"),
    "Lotka-Volterra": case(lotka_volterra, 15, [10.0, 5], "DOP853"),
    "Oregonator": case(oregonator, 360, [1.0, 2, 3], "LSODA"),
    "Allen-Cahn": case(allen_cahn, 8, WAVE / 2 + 0.1, "BDF"),
}
OTHERS = {
    "rigid body": case(rigid_body, 24, [0, 1.0, 1], "RK45"),
    "Kepler": case(kepler, 20, [0.4, 0, 0, 2], "DOP853"),
    "forced pendulum": case(pendulum, 60, [1.0, 0], "RK45"),
    "two quantum levels": case(two_levels, 30, [1 + 0j, 0], "RK45"),
    "Pleiades": case(pleiades, 3, [3.0, 3, -1, -3, 2, -2, 2, 3, -3, 2, 0, 0, -4, 4, 0, 0, 0, 0, 0, 1.75, -1.5, 0, 0, 0, -1.25, 1, 0, 0], "RK45"),
    "FitzHugh-Nagumo": case(fitzhugh_nagumo, 200, [-1.0, 1], "Radau"),
    "epidemic": case(epidemic, 200, [0.999, 0.001, 0], "RK23"),
    "heat, explicit": case(heat, 1, WAVE + 1, "RK45"),
}
