"""Prints the speedups of `Adaptive` around SciPy's solvers as black boxes: python3 benchmarks/adaptive.py [assess]

It needs an interpreter that has SciPy. The runs are simulated on 64 ranks, and their time is counted in calls of the equations' right-hand side.
With "assess", it compares their assessments and replays with those runs.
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


def solver_for(case: dict[str, Any]) -> Any:
    import parareal

    def advance(u: Any, t0: float, t1: float, tolerance: float) -> Any:
        solution = solve_ivp(**case | {"t_span": (t0, t1), "y0": u, "rtol": tolerance, "atol": case["atol"] * tolerance / case["rtol"]})
        if not solution.success:
            raise RuntimeError(solution.message)
        parareal.count_steps(solution.nfev)
        return solution.y[:, -1]

    return parareal.Adaptive(advance, case["rtol"])


def compare_with_assessment(name: str, case: dict[str, Any]) -> bool:
    """Prints a row, and returns whether the assessment's range holds the simulated speedup."""
    import parareal

    job = (case["y0"], np.linspace(*case["t_span"], 65), solver_for(case))
    run = parareal.simulate(*job, ranks=64, cost_step=1)
    error = f"{parareal.replay(run).seconds / run.seconds - 1:+.1%}" if run.ladder.sequential_slices < 64 else "sequential"
    try:
        study = parareal.assess(*job, cost_step=1)
    except parareal.InputError:
        print(f"| {name} | | refused | | {run.speedup:.1f} | {error} |", flush=True)
        return False
    low, high = study.speedup_range
    print(f"| {name} | {study.work:.1f} | {study.verdict} | {low:.1f} to {high:.1f} | {run.speedup:.1f} | {error} |", flush=True)
    return bool(low <= run.speedup <= high)


def speedup_of(name: str, case: dict[str, Any], **options: Any) -> float:
    import parareal

    run = parareal.simulate(case["y0"], case["t_span"], solver_for(case), ranks=64, cost_step=1, **options)
    speedup = float(solve_ivp(**case).nfev / run.seconds)
    busiest = np.array([timeline["totals"]["fine"] / timeline["fine_solves"] for timeline in run.timelines if timeline["fine_solves"]])
    print(f"| {name} | {case['method']} | {speedup:.1f} | {run.iterations}; {run.ladder.middle_rounds} | {busiest.max() / busiest.mean():.1f} "
          f"| {run.timelines[0]['totals']['search'] / run.seconds:.0%} |", flush=True)
    return speedup


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    cases = {name: case for name, case in (TUNED | OTHERS).items() if case["method"] in ("RK23", "RK45", "Radau")}
    if "assess" in sys.argv:
        print("| problem | work | verdict | range of the speedup | simulated speedup | error of a replay |")
        print(f"The range holds on {sum(compare_with_assessment(name, case) for name, case in cases.items())} of {len(cases)}.")
    else:
        print("| problem | method | speedup | rounds of F; of H | costliest slice / mean | share of placing the slices |")
        print(f"| geometric mean | | {statistics.geometric_mean(speedup_of(name, case) for name, case in cases.items()):.1f} |")
