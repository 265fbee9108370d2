"""Compares parareal.solve_ivp with SciPy's: python3 benchmarks/ivp.py [RANKS [METHOD]]

It needs an interpreter that has SciPy. The runs are simulated, and their time is counted in calls of `fun`.
"""

import statistics
import sys
from typing import Any

import numpy as np
from common import BUILD
from ivp_problems import OTHERS, TUNED
from scipy.integrate import solve_ivp  # type: ignore[import]

sys.path.insert(0, str(BUILD / "python"))


def error_ratio(arguments: dict[str, Any], solution: Any) -> float:
    """The largest ratio, over the components, of the solution's error to SciPy's. Both are the largest over all of its times."""
    tight = {"method": "DOP853" if arguments["method"] in ("RK23", "RK45", "DOP853") else "Radau", "rtol": 3e-14, "atol": arguments["atol"] / 1000}
    if np.iscomplexobj(arguments["y0"]):
        tight["method"] = "DOP853"
    reference = solve_ivp(**arguments | tight, t_eval=solution.t).y
    ours, theirs = (abs(y - reference).max(axis=1) for y in (solution.y, solve_ivp(**arguments, t_eval=solution.t).y))
    return float((ours / theirs).max())


def table(problems: dict[str, dict[str, Any]], ranks: int, method: list[str]) -> None:
    import parareal

    print(f"| problem | method | SciPy's calls | speedup on {ranks} ranks | iterations | share of the sweep | error / SciPy's |")
    speedups = []
    for name, given in problems.items():
        arguments = given | {"method": [*method, given["method"]][0]}
        solution = parareal.solve_ivp(**arguments, t_eval=np.linspace(*arguments["t_span"], 1000), simulate={"ranks": ranks, "cost_call": 1})
        run = solution.parareal
        speedups.append(run.speedup)
        print(f"| {name} | {arguments['method']} | {run.sequential.seconds:,.0f} | {run.speedup:.1f} | {run.iterations} "
              f"| {run.timelines[0]['totals']['search'] / run.seconds:.0%} | {error_ratio(arguments, solution):.1f} |", flush=True)
    print(f"| geometric mean | | | {statistics.geometric_mean(speedups):.1f} |\n")


if __name__ == "__main__":
    for group in (TUNED, OTHERS, {"Lorenz, up to t = 50": TUNED["Lorenz"] | {"t_span": (0, 50)}}):
        table(group, int([*sys.argv[1:], "64"][0]), sys.argv[2:3])
