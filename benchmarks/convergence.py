"""Prints the figures of docs/measurements.md on fewer iterations: python3 benchmarks/convergence.py [simulated] [boxes] [choice] [cluster]"""

import json
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from common import BUILD, parareal

EXAMPLES = Path(__file__).resolve().parent.parent / "examples"
Words = tuple[object, ...]
METHODS: dict[str, Words] = {"plain": (), "accelerate": ("--accelerate",), "fitted": ("--coarse", "fitted"),
                             "reduced": ("--coarse", "reduced"), "auto": ("--auto",)}
GRADED = ("--min-cell", 0.005, "--fine", "trapezoidal")
COLUMN = ("--config", EXAMPLES / "column.ini")
WALL = ("--config", EXAMPLES / "wall-corner.ini")


def simulated() -> None:
    for name, problem in (("apartment", ()), ("graded, trapezoidal", GRADED)):
        for method, flags in METHODS.items():
            record = parareal("simulate", *problem, "--ranks", 64, "--tolerance", 1e-5, "--cost-step", 0.14, *flags)
            print(f"{name}, {method}: {record['iterations']} iterations, {record['seconds']:.1f} s, speedup "
                  f"{record['sequential']['seconds'] / record['seconds']:.1f} (simulated), {record.get('coarse_modes')} modes")


def boxes() -> None:
    rows = [json.loads(line) for line in subprocess.check_output([BUILD / "benchmarks/benchmark_acceleration"]).splitlines()]
    for schedule in ("pipelined", "eager"):
        plain, accelerated = (parareal("solve", *COLUMN, "--schedule", schedule, *flags)["iterations"] for flags in ((), METHODS["accelerate"]))
        own = [*(row for row in rows if row["schedule"] == schedule), {"name": "column in a fire", "plain": plain, "accelerated": accelerated}]
        for row in own:
            print(f"{schedule}, {row['name']}: {row['plain']} iterations, accelerated {row['accelerated']}")
        print(f"{schedule}, geometric mean: {statistics.geometric_mean(row['accelerated'] / row['plain'] for row in own):.2f}")


def transport(path: Path, side: int, speed: float) -> Words:
    """Upwind advection and diffusion on a square."""
    entries = [(i * side + j, (i + di) * side + j + dj, value) for i in range(side) for j in range(side)
               for di, dj, value in ((0, 0, 40 + speed), (-1, 0, -10 - speed), (1, 0, -10), (0, -1, -10), (0, 1, -10))
               if 0 <= i + di < side and 0 <= j + dj < side]
    path.write_text(f"%%MatrixMarket matrix coordinate real general\n{side ** 2} {side ** 2} {len(entries)}\n"
                    + "".join(f"{row + 1} {column + 1} {value}\n" for row, column, value in entries))
    return "--stiffness", path, "--initial", 1


def cases(scratch: Path) -> list[tuple[Words, tuple[str, ...]]]:
    """Each with the kinds of G that apply to it."""
    both = ("fitted", "reduced")
    size = ("--nodes", 8000)
    loads = ("--dirichlet", "conditioner=23+sin(t)", "--robin", "walls=1,25+cos(3*t)")
    weather = ("--table", f"outdoor={EXAMPLES}/weather.csv", "--robin", "walls=8,outdoor(t)", "--conductivity", "all=1", "--capacity", "all=2e6",
               "--t-end", "365d", "--fine-steps", 137, "--tolerance", 1e-3)
    problems: list[tuple[Words, tuple[str, ...]]] = [
        (size, both), (("--nodes", 16000, "--tolerance", 1e-3), both), (("--nodes", 16000, "--fine-steps", 8), both),
        ((*size, "--fine", "sdirk2", "--tolerance", 1e-8), both), ((*size, *GRADED, "--tolerance", 1e-5), both),
        ((*size, *loads), both), ((*size, *weather), both), (WALL, both),
        (("--nodes", 2000, "--source", "all=sin(x*t)", "--fine-steps", 30), ("fitted",)),
        (transport(scratch / "slow.mtx", 60, 2), ("fitted",)), (transport(scratch / "fast.mtx", 60, 200), ("fitted",)),
        (COLUMN, ()), (("--nodes", 1000, "--diffusivity", "all=1+u/50", "--fine-steps", 10), ()),
        (("--problem", "brusselator", "--fine-steps", 20000), ()), (("--problem", "lorenz", "--t-end", 3, "--fine-steps", 20000), ())]
    return [((*problem, "--ranks", ranks, "--slices", slices), kinds) for problem, kinds in problems for ranks, slices in ((2, 64), (1, 16))]


def text_of(words: Words) -> str:
    return " ".join(word.name if isinstance(word, Path) else str(word) for word in words)


def seconds_of(*arguments: object, repeats: int = 1) -> float:
    """The least, for the whole command."""
    times = []
    for _ in range(repeats):
        begin = time.perf_counter()
        parareal("solve", *arguments)
        times.append(time.perf_counter() - begin)
    return min(times)


def choice() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        for case, kinds in cases(Path(scratch)):
            by_hand: list[Words] = [("--schedule", "sequential"), ("--schedule", "eager", "--accelerate", "--coarse", "backward-euler")]
            by_hand += [("--schedule", schedule, "--coarse", kind) for kind in kinds for schedule in ("pipelined", "eager")]
            best = min(by_hand, key=lambda flags: seconds_of(*case, *flags))
            hand, auto = seconds_of(*case, *best, repeats=2), seconds_of(*case, "--auto", repeats=2)
            compared = parareal("validate", *case, "--auto")["cases"][0]
            print(f"{text_of(case)}\n  by hand {hand:.2f} s with {' '.join(map(str, best))}; --auto {auto:.2f} s"
                  f"{'' if auto <= 1.15 * hand + 0.5 else ' (MISSED)'} with {compared['schedule']}; "
                  f"simulated {compared['simulated_seconds']:.3f} s against real {compared['real_seconds']:.3f} s", flush=True)


def cluster() -> None:
    """--auto against each G by hand, on small simulated problems with the paper's cost of a step."""
    steps = [("backward-euler", 1), ("backward-euler", 4), *(("sdirk2", count) for count in (1, 2, 4, 10))]
    kinds: dict[str, list[Words]] = {
        "stepped": [("--coarse", name, "--coarse-steps", count, *more) for name, count in steps for more in ((), METHODS["accelerate"])],
        "fitted": [("--coarse", "fitted", "--coarse-steps", count, *more) for count in (2, 3) for more in ((), METHODS["accelerate"])],
        "reduced": [METHODS["reduced"]]}
    size = ("--nodes", 1500)
    with tempfile.TemporaryDirectory() as scratch:
        problems: list[tuple[Words, int]] = [  # with how many of those kinds apply
            (size, 3), ((*size, "--fine-steps", 8), 3), ((*size, "--fine-steps", 1000), 3), ((*size, *GRADED, "--tolerance", 1e-5), 3),
            ((*size, "--robin", "walls=1,25+cos(3*t)"), 3), (WALL, 3), (("--nodes", 200, "--source", "all=sin(x*t)", "--fine-steps", 30), 2),
            ((*transport(Path(scratch, "slow.mtx"), 12, 2), "--fine-steps", 50), 2),
            ((*transport(Path(scratch, "fast.mtx"), 12, 200), "--fine-steps", 50, "--t-end", 0.1), 2),
            (("--nodes", 200, "--diffusivity", "all=1+u/50", "--fine-steps", 30), 1),
            *((("--problem", "brusselator", "--fine-steps", count), 1) for count in (100, 400, 2000)),
            *((("--problem", "lorenz", "--t-end", end, "--fine-steps", 1000), 1) for end in (3, 10))]
        for problem, applying in problems:
            for ranks, slices in ((64, 64), (16, 32)):
                case = ("simulate", *problem, "--ranks", ranks, "--slices", slices, "--cost-step", 0.14)
                hand = min(parareal(*case, *flags)["seconds"] for kind in list(kinds.values())[:applying] for flags in kind)
                print(f"{text_of(case)}: --auto takes {parareal(*case, '--auto')['seconds'] / hand:.2f} times the best by hand", flush=True)


if __name__ == "__main__":
    parts = {"simulated": simulated, "boxes": boxes, "choice": choice, "cluster": cluster}
    for part in sys.argv[1:] or parts:
        parts[part]()
