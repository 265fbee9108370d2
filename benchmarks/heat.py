"""Prints the figures of docs/measurements.md on loads that vary: python3 benchmarks/heat.py. It needs Gmsh."""

import statistics
import subprocess
import tempfile
import time
from pathlib import Path

from common import parareal

EXAMPLES = Path(__file__).resolve().parent.parent / "examples"
YEAR = ("--t-end", "365d", "--slices", 64, "--fine-steps", 137, "--tolerance", 1e-6)


def batched_step() -> None:
    """The contestants take turns, so that noise falls on both."""
    loads = {"constant": ("--robin", "walls=1,25", "--source", "all=1"),
             "varying": ("--dirichlet", "conditioner=23+sin(t)", "--robin", "walls=1,25+cos(t)", "--source", "all=x*exp(-t)")}
    costs: dict[str, list[float]] = {name: [] for name in loads}
    for _ in range(7):
        for name, options in loads.items():
            costs[name].append(parareal("solve", *options, "--slices", 32, "--fine-steps", 50, "--schedule", "sync", "--tolerance", 1e9)["cost"]["fine"])
    constant, varying = (statistics.median(each) for each in costs.values())
    print(f"three varying loads make a batched step {varying / constant:.3f} times as long (real)")


def timed(label: str, *arguments: object) -> None:
    begin = time.perf_counter()
    record = parareal(*arguments)
    print(f"{label}: {record['unknowns']} unknowns, {record['iterations']} iterations, {time.perf_counter() - begin:.1f} s for the command (real)"
          + (f", speedup {record['sequential']['seconds'] / record['seconds']:.2f} (simulated)" if record["backend"] == "smpi" else ""), flush=True)


def year(name: str, *problem: object) -> None:
    timed(f"{name}, sequential", "solve", *problem, *YEAR, "--schedule", "sequential")
    for flags in ((), ("--auto",)):
        timed(" ".join((f"{name}, 2 ranks", *flags)), "solve", *problem, *YEAR, "--ranks", 2, *flags)
        timed(" ".join((f"{name}, 64 simulated ranks", *flags)), "simulate", *problem, *YEAR, "--ranks", 64, *flags)


if __name__ == "__main__":
    batched_step()
    with tempfile.TemporaryDirectory() as scratch:
        mesh = Path(scratch, "wall.msh")
        subprocess.run(["gmsh", "-2", "-setnumber", "size", "7.6", EXAMPLES / "wall-corner.geo", "-o", mesh], stdout=subprocess.DEVNULL, check=True)
        year("wall corner", "--config", EXAMPLES / "wall-corner.ini", "--mesh", mesh)
    year("solid apartment", "--nodes", 30000, "--table", f"outdoor={EXAMPLES}/weather.csv", "--robin", "walls=8,outdoor(t)", "--conductivity", "all=1",
         "--capacity", "all=2e6")
    for ranks in (1, 2):
        timed(f"column, {ranks} ranks", "solve", "--config", EXAMPLES / "column.ini", "--ranks", ranks, "--schedule", "pipelined" if ranks > 1 else "sequential")
    timed("column, 24 simulated ranks", "simulate", "--config", EXAMPLES / "column.ini", "--ranks", 24)
