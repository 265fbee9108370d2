"""Prints the figures of the ladder: python3 benchmarks/ladder.py [simulated | real [SECONDS]]

The real part starts itself on two ranks, and needs an interpreter that has NumPy.
"""

import json
import os
import statistics
import subprocess
import sys
import time
from typing import Any

from common import BUILD, COMMAND


def simulated(group: str, schedule: str, share: float) -> None:
    """Prints a table of the speedups of a group of black boxes on 64 ranks."""
    done = subprocess.run([str(COMMAND), "simulate", "--program", str(BUILD / "benchmarks/benchmark_ladder"), "--ranks", "64", "--", group, schedule, str(share)],
                          capture_output=True, text=True, check=True)
    rows = [json.loads(line) for line in done.stdout.splitlines() if line.startswith("{")]
    print(f"\n{group}, {schedule}, error share {share} (simulated)")
    print("| problem | plain | ladder | rounds of F; of H | steps of G | F; H; G; search, in % of the time | error / tolerance |")
    for row in rows:
        shares = "; ".join(f"{100 * row[name]:.0f}" for name in ("fine", "middle", "coarse", "search"))
        print(f"| {row['name']} | {row['plain']:.1f} | {row['ladder']:.1f} | {row['fine_rounds']}; {row['middle_rounds']} | {row['coarse_steps']} | {shares} "
              f"| {row['error'] / row['tolerance']:.1g} |")
    print("| geometric mean |", " | ".join(f"{statistics.geometric_mean(row[name] for row in rows):.1f}" for name in ("plain", "ladder")), "|")
    if share > 0:
        print("The largest error is", f"{max(row['error'] / row['fine_error'] for row in rows):.2g}", "of the fine solver's own.")


def on_two_ranks(seconds: float) -> None:
    """Times an Allen-Cahn solver against its own sequential run, which is made to take about so many seconds."""
    import numpy as np
    import parareal
    from mpi4py import MPI

    side = np.arange(512) / 512
    waves = 1e-3 * (2 * np.pi) ** 2 * (np.fft.fftfreq(512, 1 / 512)[:, None] ** 2 + np.fft.rfftfreq(512, 1 / 512) ** 2)
    start = np.outer(np.sin(2 * np.pi * side), np.cos(4 * np.pi * side)) / 4 + 0.05

    def advance(u: Any, t0: float, t1: float, steps: int) -> Any:
        dt = (t1 - t0) / steps
        for _ in range(steps):
            u = np.fft.irfft2(np.fft.rfft2(u + dt * u * (1 - u * u)) / (1 + dt * waves))
        return u

    begin = time.perf_counter()
    advance(start, 0, 0.25, 100)
    slices = MPI.COMM_WORLD.bcast(2 * max(round(seconds / (time.perf_counter() - begin) / 2), 1))
    job = (start, np.linspace(0, 8, slices + 1), parareal.Stepper(advance, 100))
    # The machine's speed drifts, so each run stands between two sequential ones, and is compared with their mean.
    before = parareal.solve(*job, schedule="sequential")
    for options in ({"error_share": 0.1}, {"tolerance": 1e-12}):
        result = parareal.solve(*job, **options)
        after = parareal.solve(*job, schedule="sequential")
        if MPI.COMM_WORLD.rank == 0:
            print(f"{options}, {slices} slices: {result.seconds:.1f} s against {before.seconds:.1f} and {after.seconds:.1f} s,",
                  f"speedup {(before.seconds + after.seconds) / 2 / result.seconds:.2f} (real);",
                  f"error / tolerance {abs(result.state - after.state).max() / result.tolerance:.1g};", "; ".join(result.notes))
        before = after


if __name__ == "__main__":
    part, length = [*sys.argv[1:2], "simulated"][0], [*sys.argv[2:3], "60"][0]
    if part == "rank":
        on_two_ranks(float(length))
    elif part == "real":
        subprocess.run(["mpiexec", "-n", "2", sys.executable, __file__, "rank", length], env={**os.environ, "PYTHONPATH": str(BUILD / "python")}, check=True)
    else:
        for each in ("tuned", "others"):
            for error_share in (0, 0.1):
                simulated(each, "pipelined", error_share)
