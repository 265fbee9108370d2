"""Compares eager with the other schedules, in simulation: python3 benchmarks/schedules.py [paper] [wide] [real]"""

import itertools
import statistics
import sys
import tempfile
from collections.abc import Iterator
from typing import Any

from common import PAPER_COSTS, parareal

Groups = dict[str, dict[str, Any]]
DISTURBANCES = [(), ("--jitter", 0.2), ("--slow-rank", "2=2"), ("--stall", "0.02,60")]


def sweep(*arguments: object) -> Iterator[Groups]:
    """Yields each scenario's schedules."""
    with tempfile.TemporaryDirectory() as folder:
        groups = parareal("sweep", *arguments, "--csv", f"{folder}/runs.csv")["groups"]
    for _, same in itertools.groupby(groups, lambda group: (group["platform"], group["disturbance"], group["ranks"])):
        yield {group["schedule"]: group for group in same}


def against_best(groups: Groups) -> float:
    return groups["eager"]["seconds"] / min(group["seconds"] for name, group in groups.items() if name != "eager")


def seeds(options: tuple[object, ...], wanted: int) -> int:
    """A run that draws nothing is the same for every seed."""
    return wanted if "--jitter" in options or "--stall" in options else 1


def paper(slow_network: str) -> None:
    print("Simulated seconds: 64 ranks, the full-size apartment, tolerance 1e-5, means of 10 seeds")
    scenarios = [*DISTURBANCES, ("--platform", slow_network)]
    for scenario in scenarios:
        for groups in sweep("--ranks", 64, "--tolerance", 1e-5, *PAPER_COSTS, "--seeds", seeds(scenario, 10), *scenario):
            times = "  ".join(f"{name} {group['seconds']:.1f}" for name, group in groups.items())
            name = "0.5 s per message" if "--platform" in scenario else groups["eager"]["disturbance"]
            print(f"  {name:18} {times}  eager/best {against_best(groups):.3f}  fine solves: "
                  f"pipelined {groups['pipelined']['fine_solves']:.0f}, eager {groups['eager']['fine_solves']:.0f}")


def wide(slow_network: str) -> None:
    problems = {
        "uniform": ("--nodes", 1000, "--tolerance", 1e-5),
        "stiff": ("--nodes", 1000, "--min-cell", 0.004, "--fine", "trapezoidal"),
        "brusselator": ("--problem", "brusselator", "--payload", 270000),
        "lorenz": ("--problem", "lorenz", "--t-end", 2, "--coarse", "trapezoidal", "--payload", 270000),
    }
    print("eager / best other, simulated")
    for name, problem in problems.items():
        ratios = []
        for ratio, disturbance in itertools.product((10, 100, 1000), DISTURBANCES):
            shared = (*problem, "--cost-fine", 14, "--cost-coarse", 14 / ratio, *disturbance, "--seeds", seeds(disturbance, 3))
            # async needs an iteration per slice, and sync waits for every disturbance: each runs where it has a chance.
            rivals = ("--schedule", "pipelined,eager" if disturbance else "sync,pipelined,eager")
            grids = [("--ranks", 8), ("--ranks", 8, "--slices", 64, *rivals), ("--ranks", 64, *rivals)]
            if not disturbance:
                grids = [(*grid, "--platform", f"gigabit-ethernet,mixed-speed,{slow_network}") for grid in grids]
                grids.append(("--ranks", 256, *rivals, "--platform", "gigabit-ethernet"))
            for groups in itertools.chain.from_iterable(sweep(*shared, *grid) for grid in grids):
                eager = groups["eager"]
                ratios.append((against_best(groups), f"C_F/C_G {ratio}, {eager['ranks']} ranks, {eager['slices']} slices, "
                               f"{eager['platform'].rsplit('/')[-1]}, {eager['disturbance']}"))
        ratios.sort(reverse=True)
        print(f"  {name}: {len(ratios)} scenarios, least {ratios[-1][0]:.3f}, median {statistics.median(r for r, _ in ratios):.3f}")
        for ratio, scenario in ratios[:1] + [each for each in ratios[1:] if each[0] > 1.05]:
            print(f"    {ratio:.3f}  {scenario}")


def real(_: str) -> None:
    print("Real with imposed costs (simulated), in seconds: 16 ranks, C_F 0.28 s, C_G 2.8 ms, means of 3 seeds")
    for disturbance in [*DISTURBANCES[:3], ("--stall", "0.02,1.2")]:
        cells = []
        for schedule in ("sync", "pipelined", "async", "eager"):
            options = ("--nodes", 300, "--tolerance", 1e-5, "--ranks", 16, "--cost-fine", 0.28, "--cost-coarse", 0.0028,
                       "--schedule", schedule, *disturbance)
            times = [statistics.mean(parareal(command, *options, "--seed", seed)["seconds"] for seed in range(3))
                     for command in ("solve", "simulate")]
            cells.append(f"{schedule} {times[0]:.2f} ({times[1]:.2f})")
        print(f"  {' '.join(map(str, disturbance)) or 'quiet':18}", "  ".join(cells))


def main() -> None:
    parts = {"paper": paper, "wide": wide, "real": real}
    with tempfile.TemporaryDirectory() as folder:
        slow_network = f"{folder}/half-second.xml"
        parareal("platform", "--nodes", 256, "--latency", "0.5s", "--output", slow_network)
        for part in sys.argv[1:] or parts:
            parts[part](slow_network)


if __name__ == "__main__":
    main()
