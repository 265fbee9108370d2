"""Prints the speedups of `Adaptive` around SciPy's solvers as black boxes: python3 benchmarks/adaptive.py

It needs an interpreter that has SciPy. The runs are simulated on 64 ranks, and their time is counted in calls of the equations' right-hand side.
"""

import statistics
import sys
import warnings
from typing import Any

import numpy as np
from common import BUILD
from ivp_problems import OTHERS, TUNED
from scipy.integrate import solve_ivp  # type: ignore[import]

sys.path.insert(0, str(BUILD / "python"))


def speedup_of(name: str, case: dict[str, Any], **options: Any) -> float:
    import parareal

    def advance(u: Any, t0: float, t1: float, tolerance: float) -> Any:
        solution = solve_ivp(**case | {"t_span": (t0, t1), "y0": u, "rtol": tolerance, "atol": case["atol"] * tolerance / case["rtol"]})
        if not solution.success:
            raise RuntimeError(solution.message)
        parareal.count_steps(solution.nfev)
        return solution.y[:, -1]

    run = parareal.simulate(case["y0"], case["t_span"], parareal.Adaptive(advance, case["rtol"]), ranks=64, cost_step=1, **options)
    speedup = float(solve_ivp(**case).nfev / run.seconds)
    busiest = np.array([timeline["totals"]["fine"] / timeline["fine_solves"] for timeline in run.timelines if timeline["fine_solves"]])
    print(f"| {name} | {case['method']} | {speedup:.1f} | {run.iterations}; {run.ladder.middle_rounds} | {busiest.max() / busiest.mean():.1f} "
          f"| {run.timelines[0]['totals']['search'] / run.seconds:.0%} |", flush=True)
    return speedup


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    print("| problem | method | speedup | rounds of F; of H | costliest slice / mean | share of placing the slices |")
    cases = {name: case for name, case in (TUNED | OTHERS).items() if case["method"] in ("RK23", "RK45", "Radau")}
    print(f"| geometric mean | | {statistics.geometric_mean(speedup_of(name, case) for name, case in cases.items()):.1f} |")
